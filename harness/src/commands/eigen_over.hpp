#pragma once

#include "cli/over.hpp"
#include "commands/reply.hpp"

namespace harness {

/// eigen --over. `first` is the problem at the first value.
std::unique_ptr<Reply> reply_with_spectra(Question question, const Over& over, const bvplab::Problem& first,
                                          std::size_t count);

}  // namespace harness
