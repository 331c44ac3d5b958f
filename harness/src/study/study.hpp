#pragma once

#include "study/folder.hpp"
#include "study/plan.hpp"

namespace harness {

/// The series of a plan that fall to a shard.
std::vector<std::vector<std::size_t>> series_of(const Plan& plan, Shard shard);

/// Does the runs of a shard that the folder lacks, and adds each to it as it ends.
/// Returns false if it was interrupted.
bool run_study(const Plan& plan, Shard shard, std::size_t jobs, const bvplab::Registry& registry, Folder& folder);

}  // namespace harness
