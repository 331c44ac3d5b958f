#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace harness {

using Words = std::vector<std::string>;

struct Flag {
    const char* name;
    const char* value;  ///< What help calls the value, or nullptr for a switch.
    const char* help;
    bool repeats = false;
};

struct Usage {
    const char* synopsis;
    const char* description;
    const char* example;
    std::vector<Flag> flags;
    std::size_t least_operands = 0;
    std::size_t most_operands = 0;
};

/// Thrown once --help has been printed.
struct HelpShown {};

/// A command's words, read by its usage. Mistakes throw bvplab::InputError.
class Arguments {
public:
    Arguments(const Usage& usage, const Words& words);
    /// From words that are already sorted by their flags. A switch has no values.
    Arguments(const Usage& usage, Words operands, std::map<std::string, Words> values);

    [[nodiscard]] const Words& operands() const { return operands_; }
    [[nodiscard]] bool has(const std::string& flag) const { return values_.contains(flag); }
    /// Each value of a flag, in order.
    [[nodiscard]] Words all(const std::string& flag) const;
    /// The same, split at the commas that are not in brackets.
    [[nodiscard]] Words list(const std::string& flag) const;
    [[nodiscard]] std::string text(const std::string& flag, const std::string& otherwise = {}) const;
    /// One of `choices`, by default the first.
    [[nodiscard]] std::string choice(const std::string& flag, const Words& choices) const;
    [[nodiscard]] std::optional<double> positive(const std::string& flag) const;
    [[nodiscard]] std::optional<std::size_t> count(const std::string& flag, std::size_t most) const;

private:
    void check_counts(const Usage& usage) const;

    Words operands_;
    std::map<std::string, Words> values_;
};

double positive_number(const std::string& text, const std::string& what);
std::size_t whole_number(const std::string& text, const std::string& what, std::size_t most);
/// Splits NAME=VALUE.
std::pair<std::string, std::string> name_and_value(const std::string& text, const std::string& flag);

}  // namespace harness
