#pragma once

#include "commands/reply.hpp"

namespace harness {

/// solve --all.
std::unique_ptr<Reply> reply_with_all_solutions(Question question, std::shared_ptr<const bvplab::Problem> problem);

}  // namespace harness
