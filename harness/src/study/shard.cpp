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

[[noreturn]] void refuse(const std::string& cause) {
    throw InputError(fmt::format(
        "--shard auto: {}. Say how many shards the study has, as in --shard auto/8, or use --shard K/N.", cause));
}

/// An array that does some shards again looks like one for the whole study, unless it starts at the first.
Shard of_whole_array(std::size_t id) {
    const auto count = from_environment("SLURM_ARRAY_TASK_COUNT");
    const auto first = from_environment("SLURM_ARRAY_TASK_MIN");
    const auto last = from_environment("SLURM_ARRAY_TASK_MAX");
    if (!first || (!count && !last)) refuse("SLURM_ARRAY_TASK_ID is set, but SLURM_ARRAY_TASK_MIN or _COUNT is not");
    const Shard shard{id - *first + 1, count ? *count : *last - *first + 1};
    const bool has_gaps =
        from_environment("SLURM_ARRAY_TASK_STEP").value_or(1) > 1 || (last && *last - *first + 1 != shard.count);
    if (*first > 1 || id < *first || shard.count == 1 || has_gaps)
        refuse("this array is not of the form 1-N, so it may be a part of the study or all of it");
    return shard;
}

/// Any N ids in a row are the N shards, and an id means the same in a later array that repeats it.
Shard of_array_among(std::size_t id, std::size_t count) {
    const std::size_t last = from_environment("SLURM_ARRAY_TASK_MAX").value_or(id);
    if (last > count || (last == count && from_environment("SLURM_ARRAY_TASK_MIN") == 0))
        throw InputError(fmt::format("--shard auto/{0}: this array has other ids than 1 to {0}.", count));
    return {id == 0 ? count : id, count};
}

std::optional<Shard> of_rank(const char* rank_name, const char* size_name) {
    const auto rank = from_environment(rank_name);
    const auto size = from_environment(size_name);
    return rank && size ? std::optional(Shard{*rank + 1, *size}) : std::nullopt;
}

/// A batch script is task 0, and inherits the count of tasks if it was submitted from within a step. What srun tells a
/// true task of its step must then be there, and agree.
bool may_be_inherited(const Shard& task) {
    if (task.index > 1 || task.count == 1) return false;
    const char* neighbours = std::getenv("SLURM_GTIDS");
    const char* per_node = std::getenv("SLURM_STEP_TASKS_PER_NODE");
    return std::getenv("SLURM_STEP_ID") == nullptr ||
           from_environment("SLURM_NTASKS").value_or(task.count) != task.count ||
           (neighbours != nullptr && per_node != nullptr &&
            bvplab::split(neighbours, ',').size() != std::strtoul(per_node, nullptr, 10));
}

/// `count` is 0 unless it is given.
Shard automatic_shard(std::size_t count) {
    const auto id = from_environment("SLURM_ARRAY_TASK_ID");
    auto rank = of_rank("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE");
    if (!rank) rank = of_rank("PMI_RANK", "PMI_SIZE");
    if (const auto task = of_rank("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"); !rank && task) {
        if (!may_be_inherited(*task)) rank = task;
        if (!rank && (count == 0 || !id) && count != task->count)
            refuse("SLURM_STEP_NUM_TASKS may be inherited from the job that submitted this one");
        if (!rank && !id) rank = task;
    }
    if (!id && !rank) {
        throw InputError(
            "--shard auto found neither a Slurm array (SLURM_ARRAY_TASK_ID) nor an MPI rank (OMPI_COMM_WORLD_RANK or "
            "PMI_RANK). Use --shard K/N.");
    }
    const Shard inner = rank.value_or(Shard());
    if (count > 0 && (id ? count % inner.count != 0 : count != inner.count))
        throw InputError(fmt::format("--shard auto/{}: {} ranks cannot do that many shards.", count, inner.count));
    const Shard outer = !id ? Shard() : count > 0 ? of_array_among(*id, count / inner.count) : of_whole_array(*id);
    return {(outer.index - 1) * inner.count + inner.index, outer.count * inner.count};
}

}  // namespace

Shard parse_shard(const std::string& text) {
    const Words parts = bvplab::split(text, '/');
    if (text != "auto" && parts.size() != 2)
        throw InputError(fmt::format("--shard takes K/N, such as 2/8, or auto/N; not \"{}\".", text));
    const std::size_t count = text == "auto" ? 0 : whole_number(parts[1], "N in --shard K/N", most_shards);
    const Shard shard = parts[0] == "auto" ? automatic_shard(count)
                                           : Shard{whole_number(parts[0], "K in --shard K/N", most_shards), count};
    if (shard.index > shard.count || shard.count > most_shards) {
        throw InputError(
            fmt::format("--shard: there is no shard {} of {}; K counts from 1 to N.", shard.index, shard.count));
    }
    return shard;
}

}  // namespace harness
