#pragma once

#include <string>

namespace reports {

/// Three digits and a unit, such as "12.5 µs".
std::string duration_text(double seconds);

}  // namespace reports
