#include "study/plan.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <cstdlib>

namespace harness {
namespace {

using bvplab::InputError;

constexpr std::size_t most_shards = 100000;

std::optional<std::size_t> from_environment(const char* name) {
    const char* text = std::getenv(name);
    if (text == nullptr) return std::nullopt;
    return text == std::string_view("0") ? 0 : whole_number(text, name, 1'000'000'000);
}

std::optional<Shard> of_array() {
    const auto id = from_environment("SLURM_ARRAY_TASK_ID");
    if (!id) return std::nullopt;
    const auto count = from_environment("SLURM_ARRAY_TASK_COUNT");
    const auto first = from_environment("SLURM_ARRAY_TASK_MIN");
    const auto last = from_environment("SLURM_ARRAY_TASK_MAX");
    const std::size_t step = std::max<std::size_t>(1, from_environment("SLURM_ARRAY_TASK_STEP").value_or(1));
    if (!first || (!count && !last))
        throw InputError("--shard auto: SLURM_ARRAY_TASK_ID is set, but SLURM_ARRAY_TASK_MIN or _COUNT is not.");
    const Shard shard{(*id - *first) / step + 1, count ? *count : (*last - *first) / step + 1};
    if (*id < *first || (last && (*last - *first) / step + 1 != shard.count)) {
        throw InputError(
            "--shard auto needs an evenly spaced array, such as --array=1-8. To run some shards again, use --shard "
            "K/N.");
    }
    return shard;
}

std::optional<Shard> of_rank() {
    for (const auto& [rank_name, size_name] : {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                               {"PMI_RANK", "PMI_SIZE"},
                                               {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}) {
        const auto rank = from_environment(rank_name);
        const auto size = from_environment(size_name);
        if (rank && size) return Shard{*rank + 1, *size};
    }
    return std::nullopt;
}

Shard automatic_shard() {
    const auto array = of_array();
    const auto rank = of_rank();
    if (!array && !rank) {
        throw InputError(
            "--shard auto found neither a Slurm array (SLURM_ARRAY_TASK_ID) nor an MPI rank (OMPI_COMM_WORLD_RANK or "
            "PMI_RANK). Use --shard K/N.");
    }
    const Shard outer = array.value_or(Shard());
    const Shard inner = rank.value_or(Shard());
    return {(outer.index - 1) * inner.count + inner.index, outer.count * inner.count};
}

}  // namespace

Shard parse_shard(const std::string& text) {
    const Words parts = bvplab::split(text, '/');
    if (text != "auto" && parts.size() != 2)
        throw InputError(fmt::format("--shard takes K/N, such as 2/8, or auto; not \"{}\".", text));
    const Shard shard = text == "auto" ? automatic_shard()
                                       : Shard{whole_number(parts[0], "K in --shard K/N", most_shards),
                                               whole_number(parts[1], "N in --shard K/N", most_shards)};
    if (shard.index > shard.count || shard.count > most_shards) {
        throw InputError(
            fmt::format("--shard: there is no shard {} of {}; K counts from 1 to N.", shard.index, shard.count));
    }
    return shard;
}

}  // namespace harness
