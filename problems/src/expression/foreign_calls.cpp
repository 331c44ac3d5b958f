#include "expression/foreign_calls.hpp"

#include "expression/builtins.hpp"
#include "limits.hpp"

#include <algorithm>
#include <map>

namespace bvplab {
namespace {

using TokenKind = Token::Kind;
using TokenArguments = std::vector<Tokens>;

class CallWriter {
public:
    CallWriter(const Token& name, const Vocabulary& vocabulary) : place_(name.place), vocabulary_(&vocabulary) {}

    std::optional<Tokens> write(const std::string& name, TokenArguments arguments) const {
        const auto is = [&](std::initializer_list<std::string_view> names) {
            return std::ranges::count(names, name) > 0;
        };
        const bool has_two = arguments.size() == 2;
        if (is({"diff", "Diff", "Derivative", "D"})) return derivative(std::move(arguments), name == "D");
        if (is({"subs", "Subs", "eval"})) return value_at(std::move(arguments));
        if (is({"int", "Int", "integrate", "Integrate", "Integral", "NIntegrate"}))
            return integral(std::move(arguments));
        if (is({"piecewise", "Piecewise"}))
            return name == "piecewise" ? nested_ifs(std::move(arguments)) : from_pairs(arguments);
        if (name == "Eq" && has_two) return joined({arguments[0], {symbol("=")}, arguments[1]});
        if (name == "Rational" && has_two) return quotient(arguments[0], arguments[1]);
        if (is({"log", "Log"}) && has_two)
            return quotient(call("log", {arguments[name == "log" ? 0 : 1]}),
                            call("log", {arguments[name == "log" ? 1 : 0]}));
        if (is({"arctan", "ArcTan"}) && has_two)
            return call("atan2", name == "arctan" ? arguments : TokenArguments{arguments[1], arguments[0]});
        const std::string own = own_name(name);
        return own.empty() ? std::nullopt : std::optional(call(own, arguments));
    }

private:
    static std::string own_name(std::string name) {
        if (find_builtin(name) != nullptr) return {};
        static const std::map<std::string, std::string> others{
            {"airyai", "airy_ai"},   {"airybi", "airy_bi"}, {"unitstep", "heaviside"}, {"heavisidetheta", "heaviside"},
            {"diracdelta", "dirac"}, {"signum", "sign"},    {"ceiling", "ceil"},       {"power", "pow"},
            {"cuberoot", "cbrt"},    {"fabs", "abs"},       {"arctan2", "atan2"}};
        std::ranges::transform(name, name.begin(), [](unsigned char c) { return c < 0x80 ? std::tolower(c) : c; });
        return others.contains(name) ? others.at(name) : find_builtin(name) != nullptr ? name : "";
    }

    [[nodiscard]] Token symbol(const char* text) const { return {TokenKind::symbol, place_, 0, text}; }
    [[nodiscard]] Token word(std::string_view text) const { return {TokenKind::name, place_, 0, std::string(text)}; }
    [[nodiscard]] Token number(double value) const { return {TokenKind::number, place_, value}; }
    [[nodiscard]] bool is_variable(const Tokens& tokens) const {
        return is_name(tokens) && tokens[0].text == vocabulary_->variable;
    }
    static bool is_name(const Tokens& tokens) { return tokens.size() == 1 && tokens[0].kind == TokenKind::name; }
    static bool is_number(const Tokens& tokens) { return tokens.size() == 1 && tokens[0].kind == TokenKind::number; }

    static Tokens joined(const TokenArguments& parts) {
        Tokens all;
        for (const Tokens& part : parts) all.insert(all.end(), part.begin(), part.end());
        return all;
    }

    /// The items of (a, b) or {a, b}. Anything else is a list of itself.
    static TokenArguments items_of(const Tokens& tokens) {
        if (tokens.size() < 2 || !opens(tokens[0]) || !closes(tokens.back())) return {tokens};
        const TokenArguments items = split_at(std::span(tokens).subspan(1, tokens.size() - 2), ",");
        return items.size() > 1 || tokens[0].is("{") ? items : TokenArguments{tokens};
    }

    [[nodiscard]] Tokens call(std::string_view name, const TokenArguments& arguments) const {
        Tokens all{word(name)};
        for (const Tokens& argument : arguments) all = joined({all, {symbol(all.size() == 1 ? "(" : ",")}, argument});
        all.push_back(symbol(")"));
        return all;
    }

    [[nodiscard]] Tokens quotient(const Tokens& above, const Tokens& below) const {
        return joined({{symbol("("), symbol("(")},
                       above,
                       {symbol(")"), symbol("/"), symbol("(")},
                       below,
                       {symbol(")"), symbol(")")}});
    }

    /// By x, x; by x, 2; by (x, 2); or by x$2. Maple's D(y) has no variable, and takes a point after it.
    [[nodiscard]] std::optional<Tokens> derivative(TokenArguments arguments, bool is_d) const {
        if (is_d && arguments.size() == 1) {
            Tokens operand = std::move(arguments[0]);
            const bool is_function = !operand.empty() && operand[0].kind == TokenKind::name &&
                                     operand[0].text != vocabulary_->variable &&
                                     !vocabulary_->constants.contains(operand[0].text) &&
                                     std::all_of(operand.begin() + 1, operand.end(),
                                                 [](const Token& token) { return token.kind == TokenKind::primes; });
            operand.push_back({TokenKind::primes, place_, 1});
            return is_function ? std::optional(operand) : std::nullopt;
        }
        double order = arguments.size() == 1 ? 1 : 0;
        for (std::size_t i = 1; i < arguments.size(); ++i) {
            TokenArguments by = items_of(arguments[i]);
            if (by.size() == 1) by = split_at(by[0], "$");
            if (by.size() == 1 && is_number(by[0]) && i + 1 == arguments.size()) {
                order = std::max(order, 1.0) - 1 + by[0][0].number;
            } else if (is_variable(by[0]) && (by.size() == 1 || (by.size() == 2 && is_number(by[1])))) {
                order += by.size() == 1 ? 1 : by[1][0].number;
            } else {
                return std::nullopt;
            }
        }
        return call("diff", {arguments[0], {word(vocabulary_->variable)}, {number(order)}});
    }

    /// subs(e, x, 0), eval(e, x = 0), or Maple's subs(x = 0, e).
    [[nodiscard]] std::optional<Tokens> value_at(TokenArguments arguments) const {
        if (arguments.size() == 2) {
            if (split_at(arguments[0], "=").size() == 2) std::swap(arguments[0], arguments[1]);
            const TokenArguments sides = split_at(arguments[1], "=");
            arguments.pop_back();
            arguments.insert(arguments.end(), sides.begin(), sides.end());
        }
        if (arguments.size() != 3 || !is_variable(arguments[1])) return std::nullopt;
        return call(value_at_call, {arguments[0], arguments[2]});
    }

    /// Over (x, a, b), x = a..b, x, a, b, or a, b. A variable of its own becomes ours, unless both appear.
    [[nodiscard]] std::optional<Tokens> integral(TokenArguments arguments) const {
        TokenArguments range(arguments.begin() + 1, arguments.end());
        if (range.size() == 1) range = items_of(range[0]);
        if (const TokenArguments sides = range.size() == 1 ? split_at(range[0], "=") : TokenArguments();
            sides.size() == 2) {
            range = split_at(sides[1], "..");
            range.insert(range.begin(), sides[0]);
        }
        if (range.size() == 2) range.insert(range.begin(), {word(vocabulary_->variable)});
        if (range.size() != 3 || !is_name(range[0])) return std::nullopt;
        for (Token& token : arguments[0]) {
            if (token.kind != TokenKind::name || is_variable(range[0])) continue;
            if (token.text == vocabulary_->variable)
                throw ExpressionError(
                    token.place, "an integral whose integrand holds the variable beside its own is not supported.");
            if (token.text == range[0][0].text) token.text = vocabulary_->variable;
        }
        return call("integral", {arguments[0], range[1], range[2]});
    }

    /// Conditions and values in turn, and perhaps a last value.
    [[nodiscard]] std::optional<Tokens> nested_ifs(TokenArguments arguments) const {
        if (arguments.size() > 2 * limits::nesting) return std::nullopt;
        if (arguments.size() % 2 == 0) arguments.push_back({number(0)});
        Tokens rest = arguments.back();
        for (std::size_t i = arguments.size() - 1; i >= 2; i -= 2) {
            const bool is_always = is_name(arguments[i - 2]) && arguments[i - 2][0].text == "True";
            rest = is_always ? arguments[i - 1] : call("if", {arguments[i - 2], arguments[i - 1], rest});
        }
        return joined({{symbol("(")}, rest, {symbol(")")}});
    }

    /// SymPy's (value, condition), ...; or Mathematica's list of such pairs, and perhaps a last value.
    [[nodiscard]] std::optional<Tokens> from_pairs(const TokenArguments& arguments) const {
        const bool is_listed = !arguments[0].empty() && arguments[0][0].is("{");
        TokenArguments in_turn;
        for (const Tokens& pair : is_listed ? items_of(arguments[0]) : arguments) {
            const TokenArguments items = items_of(pair);
            if (items.size() != 2) return std::nullopt;
            in_turn.insert(in_turn.end(), {items[1], items[0]});
        }
        if (is_listed && arguments.size() == 2) in_turn.push_back(arguments[1]);
        return nested_ifs(std::move(in_turn));
    }

    Place place_;
    const Vocabulary* vocabulary_;
};

}  // namespace

std::vector<Tokens> split_at(std::span<const Token> tokens, std::string_view separator) {
    std::vector<Tokens> parts(1);
    int depth = 0;
    for (const Token& token : tokens) {
        depth += opens(token) ? 1 : closes(token) ? -1 : 0;
        if (depth == 0 && token.is(separator)) {
            parts.emplace_back();
        } else {
            parts.back().push_back(token);
        }
    }
    return parts;
}

std::optional<Tokens> own_call(const Token& name, std::vector<Tokens> arguments, const Vocabulary& vocabulary) {
    return CallWriter(name, vocabulary).write(name.text, std::move(arguments));
}

}  // namespace bvplab
