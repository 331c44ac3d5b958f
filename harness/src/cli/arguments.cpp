#include "cli/arguments.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <boost/program_options.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace harness {
namespace {

namespace po = boost::program_options;
using bvplab::InputError;

po::options_description describe(const Usage& usage) {
    po::options_description options("Options", 100);
    for (const Flag& flag : usage.flags) {
        if (flag.value == nullptr) {
            options.add_options()(flag.name, flag.help);
        } else {
            options.add_options()(flag.name, po::value<std::string>()->value_name(flag.value), flag.help);
        }
    }
    options.add_options()("help,h", "show this help");
    return options;
}

std::vector<po::option> parse(const Usage& usage, const po::options_description& options, const Words& words) {
    try {
        const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        return po::command_line_parser(words).options(options).style(style).run().options;
    } catch (const po::unknown_option& error) {
        const std::string given = error.get_option_name().substr(0, error.get_option_name().find('='));
        Words known;
        for (const Flag& flag : usage.flags) known.push_back(std::string("--") + flag.name);
        const std::string hint = bvplab::did_you_mean(given, known);
        throw InputError(fmt::format("unknown option {}.{} --help lists the options.", given, hint));
    } catch (const po::error& error) {
        throw InputError(fmt::format("{}. --help lists the options.", error.what()));
    }
}

}  // namespace

Arguments::Arguments(const Usage& usage, const Words& words) {
    const po::options_description options = describe(usage);
    for (const po::option& option : parse(usage, options, words)) {
        Words& values = option.position_key >= 0 ? operands_ : values_[option.string_key];
        values.insert(values.end(), option.value.begin(), option.value.end());
    }
    if (has("help")) {
        std::ostringstream table;
        table << options;
        fmt::print("Usage: {}\n\n{}\n\n{}\nExample:\n  {}\n", usage.synopsis, usage.description, table.str(),
                   usage.example);
        throw HelpShown();
    }
    check_counts(usage);
}

Arguments::Arguments(const Usage& usage, Words operands, std::map<std::string, Words> values)
    : operands_(std::move(operands)), values_(std::move(values)) {
    check_counts(usage);
}

void Arguments::check_counts(const Usage& usage) const {
    for (const auto& given : values_) {
        const auto is_single = [&](const Flag& flag) { return given.first == flag.name && !flag.repeats; };
        if (given.second.size() > 1 && std::ranges::any_of(usage.flags, is_single))
            throw InputError(fmt::format("--{} is given more than once.", given.first));
    }
    if (operands_.size() < usage.least_operands) {
        throw InputError(fmt::format("an argument is missing.\nUsage: {}\nExample: {}", usage.synopsis, usage.example));
    }
    if (operands_.size() > usage.most_operands) {
        throw InputError(
            fmt::format("unexpected argument \"{}\". A list is written with commas and no spaces.\nUsage: {}",
                        operands_[usage.most_operands], usage.synopsis));
    }
}

Words Arguments::all(const std::string& flag) const { return has(flag) ? values_.at(flag) : Words(); }

Words Arguments::list(const std::string& flag) const {
    Words items;
    for (const std::string& value : all(flag)) {
        for (std::string& item : bvplab::split_list(value)) items.push_back(std::move(item));
    }
    if (has(flag) && (items.empty() || std::ranges::count(items, "") > 0))
        throw InputError(fmt::format("--{} has an empty entry.", flag));
    return items;
}

std::string Arguments::text(const std::string& flag, const std::string& otherwise) const {
    if (has(flag) && values_.at(flag).back().empty()) throw InputError(fmt::format("--{} needs a value.", flag));
    return has(flag) ? values_.at(flag).back() : otherwise;
}

std::string Arguments::choice(const std::string& flag, const Words& choices) const {
    std::string given = text(flag, choices[0]);
    if (std::ranges::count(choices, given) > 0) return given;
    throw InputError(fmt::format("--{} must be one of {}, not \"{}\".{}", flag, fmt::join(choices, ", "), given,
                                 bvplab::did_you_mean(given, choices)));
}

std::optional<double> Arguments::positive(const std::string& flag) const {
    return has(flag) ? std::optional(positive_number(text(flag), "--" + flag)) : std::nullopt;
}

std::optional<std::size_t> Arguments::count(const std::string& flag, std::size_t most) const {
    return has(flag) ? std::optional(whole_number(text(flag), "--" + flag, most)) : std::nullopt;
}

double positive_number(const std::string& text, const std::string& what) {
    const auto value = bvplab::parse_number(text);
    if (value && *value > 0) return *value;
    throw InputError(fmt::format("{} must be a number above 0, not \"{}\".{}", what, text,
                                 text.find(',') != std::string::npos ? " Write a decimal point, not a comma." : ""));
}

std::size_t whole_number(const std::string& text, const std::string& what, std::size_t most) {
    const auto value = bvplab::parse_number(text);
    if (!value || *value < 1 || *value > static_cast<double>(most) || *value != std::floor(*value)) {
        throw InputError(
            fmt::format("{} must be a whole number from 1 to the limit of {}, not \"{}\".", what, most, text));
    }
    return static_cast<std::size_t>(*value);
}

std::pair<std::string, std::string> name_and_value(const std::string& text, const std::string& flag) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos || equals == 0 || equals + 1 == text.size()) {
        throw InputError(fmt::format("--{} takes a name, \"=\" and a value, not \"{}\".", flag, text));
    }
    return {std::string(bvplab::trimmed(text.substr(0, equals))),
            std::string(bvplab::trimmed(text.substr(equals + 1)))};
}

}  // namespace harness
