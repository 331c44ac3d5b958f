#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

namespace bvplab {

/// A stretch of an expression, counted in characters.
struct Place {
    std::size_t begin = 0;
    std::size_t end = 0;
};

/// A mistake in one expression. The reader adds the file, the line and a mark under the place.
class ExpressionError : public std::runtime_error {
public:
    ExpressionError(Place place, const std::string& cause) : std::runtime_error(cause), place_(place) {}
    [[nodiscard]] Place place() const { return place_; }

private:
    Place place_;
};

/// An expression as written, but for its brackets. Sums and products are flat, so depth means nesting.
struct Syntax {
    enum class Kind {
        number,
        name,
        sum,      ///< text[i] is the sign of parts[i].
        product,  ///< text[i] is '*' or '/' for parts[i], or '(' if it is a bracket straight after a function.
        negation,
        power,
        derivative,  ///< Of the order `number`.
        call,        ///< Of the built-in function `text`.
        at_point,    ///< parts[0] at the point parts[1]. `text` is "-" or "+" for one side of it.
                     ///< If it was written as a substitution, parts[2] is the variable.
        table,       ///< The table `text`, at parts[0].
        statement,   ///< That parts[0] is "finite", or "jumps", as `text` says.
        comparison,  ///< A chain; text[i] relates parts[i] to the next: '<', '>', or '[' and ']' with "or equal".
        equation,    ///< All parts are equal.
    };

    Kind kind = Kind::number;
    Place place{};
    double number = 0;
    std::string text{};
    std::vector<Syntax> parts{};
};

/// The names that a file defines. They decide between a call and a product, and win over built-in names.
struct Vocabulary {
    std::string variable = "x";
    std::unordered_set<std::string> constants{};    ///< Parameters, unknowns and the eigenvalue.
    std::unordered_set<std::string> varying{};      ///< Definitions and functions.
    std::unordered_set<std::string> unknowns{};     ///< Those among the constants.
    std::unordered_set<std::string> definitions{};  ///< Those among the varying.
    std::unordered_set<std::string> tables{};

    [[nodiscard]] bool defines(const std::string& name) const {
        return name == variable || constants.contains(name) || varying.contains(name) || tables.contains(name);
    }
};

enum class Context {
    expression,
    equation,   ///< May hold one "=".
    condition,  ///< May hold several, and functions take a point.
};

/// Throws ExpressionError. In the contexts of equations and conditions the result is of Kind::equation, or a statement.
Syntax parse_expression(std::string_view text, const Vocabulary& vocabulary, Context context);

/// The names that carry a prime or stand in a Leibniz derivative. Throws ExpressionError.
std::vector<std::string> differentiated_names(std::string_view text, const Vocabulary& vocabulary);

/// For an undefined name such as λy, where λ is a constant: the rest of it. Else "".
std::string after_greek_factor(const std::string& name, const Vocabulary& vocabulary);

/// The spelling under which a name is known, or "" if `text` is not a name.
std::string canonical_name(std::string_view text);

/// Plain text with all products spelt out, which parses to the same expression if its names are defined.
std::string to_text(const Syntax& syntax);
std::string to_mathml(const Syntax& syntax);

}  // namespace bvplab
