#pragma once

#include <bvplab/export.hpp>

#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace bvplab {

class Problem;

/// An option that a plugin declares. Its type is that of its default. A default of NaN means "not given".
struct Option {
    using Value = std::variant<int, double, std::string>;

    std::string name;
    Value default_value;
    std::string help;
    std::vector<std::string> choices{};  ///< For text: the values allowed. Empty allows any.
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();
};

/// The values of a plugin's options. It refers to the declarations: read it in the constructor, do not keep it.
class BVPLAB_API Options {
public:
    /// Reads "name=value,name=value". Throws InputError, naming `owner`, for what the declarations do not allow.
    Options(std::span<const Option> declared, std::string_view text, std::string_view owner);
    /// The same, but a number may be an expression in the parameters of `problem`.
    Options(std::span<const Option> declared, std::string_view text, std::string_view owner, const Problem& problem);

    /// Each throws std::logic_error unless an option of that name and type is declared.
    [[nodiscard]] int integer(std::string_view name) const;
    [[nodiscard]] double real(std::string_view name) const;
    [[nodiscard]] const std::string& text(std::string_view name) const;

private:
    void read(std::string_view text, std::string_view owner, const Problem* problem);
    template <class Type>
    const Type& get(std::string_view name) const;

    std::span<const Option> declared_;
    std::vector<std::pair<std::size_t, Option::Value>> given_;
};

}  // namespace bvplab
