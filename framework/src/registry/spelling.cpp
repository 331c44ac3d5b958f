#include <bvplab/internal/spelling.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace bvplab {
namespace {

char folded(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Insertions, deletions, replacements and swaps of neighbours (optimal string alignment), ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> before(b.size() + 1);
    std::vector<std::size_t> last(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    for (std::size_t j = 0; j <= b.size(); ++j) last[j] = j;
    for (std::size_t i = 1; i <= a.size(); ++i) {
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replace = folded(a[i - 1]) == folded(b[j - 1]) ? 0 : 1;
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + replace});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], before[j - 2] + 1);
            }
        }
        before.swap(last);
        last.swap(row);
    }
    return last[b.size()];
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_compared = 64;
    if (word.size() > longest_compared) return std::nullopt;
    std::optional<std::string> best;
    std::size_t limit = word.size() == 1 ? 1 : 2 + std::min<std::size_t>(word.size() / 5, 2);
    for (const std::string& candidate : candidates) {
        if (candidate == word || candidate.size() > word.size() + limit) continue;
        const std::size_t distance = edit_distance(word, candidate);
        if (distance < limit) {
            limit = distance;
            best = candidate;
        }
    }
    // A shortened or lengthened name, as "tol" is of "tolerances".
    for (const std::string& candidate : candidates) {
        const bool is_related = candidate != word && (candidate.starts_with(word) || word.starts_with(candidate));
        if (!best && is_related && std::min(word.size(), candidate.size()) >= 3) best = candidate;
    }
    return best;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
    const auto nearest = nearest_name(word, candidates);
    return nearest ? " Did you mean \"" + *nearest + "\"?" : "";
}

std::string_view trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t");
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (std::size_t first = 0; !text.empty() && first <= text.size();) {
        const std::size_t end = std::min(text.find(separator, first), text.size());
        parts.emplace_back(trimmed(text.substr(first, end - first)));
        first = end + 1;
    }
    return parts;
}

std::vector<std::string> split_list(std::string_view text) {
    std::vector<std::string> parts;
    std::size_t first = 0;
    int depth = 0;
    for (std::size_t i = 0; !text.empty() && i <= text.size(); ++i) {
        const char c = i < text.size() ? text[i] : ',';
        depth += c == '(' ? 1 : c == ')' && depth > 0 ? -1 : 0;
        if (c != ',' || depth > 0) continue;
        parts.emplace_back(trimmed(text.substr(first, i - first)));
        first = i + 1;
    }
    return depth == 0 ? parts : split(text, ',');
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
    return value;
}

}  // namespace bvplab
