#pragma once

#include <string>
#include <vector>

namespace bvplab {

/// What the writer of an unknown name may have meant, as sentences that start with a space. `known` is sorted.
std::string advice_on_unknown(const std::string& name, const std::vector<std::string>& known,
                              const std::string& variable);

}  // namespace bvplab
