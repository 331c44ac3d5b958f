#pragma once

#include <string>
#include <string_view>

namespace reports {

/// A cell of text, quoted where needed. What a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);

}  // namespace reports
