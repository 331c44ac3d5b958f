#pragma once

#include <bvplab/export.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bvplab {

/// The candidate that `word` is most likely a misspelling of, if any is near.
BVPLAB_API std::optional<std::string> nearest_name(std::string_view word, const std::vector<std::string>& candidates);

/// A sentence to append to a message, " Did you mean "x"?", or "" if no candidate is near.
BVPLAB_API std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

/// `text` without the spaces and tabs around it.
BVPLAB_API std::string_view trimmed(std::string_view text);

/// The trimmed parts between separators. An empty text has none.
BVPLAB_API std::vector<std::string> split(std::string_view text, char separator);

/// The same at commas, but not at those within a pair of round brackets, as in "min(a, b), c".
BVPLAB_API std::vector<std::string> split_list(std::string_view text);

/// A finite number that fills the whole text, whatever the locale.
BVPLAB_API std::optional<double> parse_number(std::string_view text);

}  // namespace bvplab
