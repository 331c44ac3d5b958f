#include <bvplab/internal/spelling.hpp>
#include <bvplab/options.hpp>
#include <bvplab/outcome.hpp>
#include <bvplab/problem.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

Option::Value read_value(const Option& option, const std::string& text, std::string_view owner,
                         const Problem* problem) {
    const auto refuse = [&](const std::string& rule) {
        return InputError(fmt::format("{}: {}={} is not allowed: it must be {}", owner, option.name, text, rule));
    };
    if (std::holds_alternative<std::string>(option.default_value)) {
        if (option.choices.empty() || std::ranges::count(option.choices, text) > 0) return text;
        throw refuse(fmt::format("one of {}.{}", fmt::join(option.choices, ", "), did_you_mean(text, option.choices)));
    }
    auto number = parse_number(text);
    try {
        if (!number && problem != nullptr) number = problem->evaluate_constant(text);
    } catch (const InputError& error) {
        throw refuse(fmt::format("a number, or an expression in the problem's parameters.\n{}", error.what()));
    }
    const bool whole = std::holds_alternative<int>(option.default_value);
    if (!number) throw refuse("a number.");
    if (*number < option.least || *number > option.most) {
        throw refuse(std::isinf(option.most) ? fmt::format("at least {}.", option.least)
                                             : fmt::format("from {} to {}.", option.least, option.most));
    }
    if (!whole) return *number;
    if (*number != std::floor(*number) || std::abs(*number) > 2e9) throw refuse("a whole number, at most 2e9.");
    return static_cast<int>(*number);
}

}  // namespace

Options::Options(std::span<const Option> declared, std::string_view text, std::string_view owner)
    : declared_(declared) {
    read(text, owner, nullptr);
}

Options::Options(std::span<const Option> declared, std::string_view text, std::string_view owner,
                 const Problem& problem)
    : declared_(declared) {
    read(text, owner, &problem);
}

void Options::read(std::string_view text, std::string_view owner, const Problem* problem) {
    const std::span<const Option> declared = declared_;
    for (const std::string& setting : split_list(text)) {
        const std::size_t equals = setting.find('=');
        const std::string_view name = trimmed(std::string_view(setting).substr(0, equals));
        const auto option = std::ranges::find(declared, name, &Option::name);
        if (option == declared.end()) {
            std::vector<std::string> names;
            for (const Option& known : declared) names.push_back(known.name);
            throw InputError(fmt::format(
                "{} has no option \"{}\".{} {}", owner, name, did_you_mean(name, names),
                names.empty() ? "It takes none." : fmt::format("Its options are {}.", fmt::join(names, ", "))));
        }
        if (equals == std::string::npos)
            throw InputError(fmt::format("{0}: {1} needs a value: {1}=VALUE.", owner, name));
        const auto index = static_cast<std::size_t>(option - declared.begin());
        if (std::ranges::any_of(given_, [&](const auto& earlier) { return earlier.first == index; })) {
            throw InputError(fmt::format("{}: the option {} is given twice.", owner, name));
        }
        given_.emplace_back(index,
                            read_value(*option, std::string(trimmed(setting.substr(equals + 1))), owner, problem));
    }
}

template <class Type>
const Type& Options::get(std::string_view name) const {
    const auto option = std::ranges::find(declared_, name, &Option::name);
    if (option == declared_.end() || !std::holds_alternative<Type>(option->default_value)) {
        throw std::logic_error(
            fmt::format("the plugin reads an option \"{}\" that it did not declare with that type. A default of 2 "
                        "makes an integer(), and 2.0 a real()",
                        name));
    }
    for (const auto& [index, value] : given_) {
        if (&declared_[index] == &*option) return std::get<Type>(value);
    }
    return std::get<Type>(option->default_value);
}

int Options::integer(std::string_view name) const { return get<int>(name); }
double Options::real(std::string_view name) const { return get<double>(name); }
const std::string& Options::text(std::string_view name) const { return get<std::string>(name); }

}  // namespace bvplab
