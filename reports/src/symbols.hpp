#pragma once

#include <string>
#include <string_view>

namespace reports {

/// Replaces each character beyond the Latin ones by a LaTeX command, or by "?".
std::string with_latex_symbols(std::string_view text);

}  // namespace reports
