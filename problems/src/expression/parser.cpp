// Recursive descent. A product may be implied wherever that has one reading.
#include "expression/builtins.hpp"
#include "expression/token_reader.hpp"
#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bvplab {
namespace {

using Kind = Syntax::Kind;

Syntax wrap(Kind kind, Syntax part, std::string text = {}, double number = 0) {
    Syntax whole{kind, part.place, number, std::move(text)};
    whole.parts.push_back(std::move(part));
    return whole;
}

void append(Syntax& whole, Syntax part) {
    whole.place.end = part.place.end;
    whole.parts.push_back(std::move(part));
}

Syntax pair(Kind kind, Syntax first, Syntax second) {
    Syntax whole = wrap(kind, std::move(first));
    append(whole, std::move(second));
    return whole;
}

Syntax unwrap_single(Syntax whole) { return whole.parts.size() == 1 ? std::move(whole.parts[0]) : std::move(whole); }

Syntax signed_number(double value, Place place) {
    Syntax number{Kind::number, place, std::abs(value)};
    return value < 0 ? wrap(Kind::negation, std::move(number)) : std::move(number);
}

// NOLINTBEGIN(misc-no-recursion): limits::nesting bounds the depth
class Parser : TokenReader {
public:
    Parser(std::string_view text, const Vocabulary& vocabulary, Context context)
        : TokenReader(text, vocabulary), context_(context) {}

    Syntax run() {
        const std::string word = context_ == Context::condition ? take_statement() : "";
        if (!word.empty()) return statement(word);
        Syntax whole = wrap(Kind::equation, sum());
        while (peek().is("=")) {
            if (context_ == Context::expression) fail("an expression is expected here, without \"=\".");
            if (context_ == Context::equation && whole.parts.size() == 2) fail("an equation has one \"=\".");
            next();
            append(whole, sum());
        }
        if (peek().kind != Token::Kind::end) unexpected("", context_);
        if (context_ == Context::expression) return std::move(whole.parts[0]);
        if (whole.parts.size() == 1) append(whole, {Kind::number, whole.place});
        return whole;
    }

private:
    Syntax statement(const std::string& word) {
        Syntax whole = wrap(Kind::statement, sum(), word);
        const Syntax& value = whole.parts[0];
        const Syntax* named = value.kind == Kind::at_point ? &value.parts[0] : nullptr;
        if (named != nullptr && named->kind == Kind::derivative) named = &named->parts[0];
        if (peek().kind == Token::Kind::end && named != nullptr && named->kind == Kind::name) return whole;
        throw ExpressionError(
            whole.place,
            fmt::format("this is said of a function or a derivative at a point, as in \"y(0) {}\".", word));
    }

    Syntax condition_of_if() {
        Syntax condition = sum_or_comparison();
        const auto is_comparison = [](const Syntax& part) { return part.kind == Kind::comparison; };
        if (is_comparison(condition) ||
            (condition.kind == Kind::product && std::ranges::all_of(condition.parts, is_comparison)))
            return condition;
        fail("the first argument of if compares with <, <=, > or >=.");
    }

    /// The sign of "c-)" or "c^+)", which is not that of a term.
    [[nodiscard]] bool at_side() const {
        const std::size_t raised = peek().is("^") ? 1 : 0;
        return in_point_ && (peek(raised).is("+") || peek(raised).is("-")) &&
               (peek(raised + 1).is(")") || peek(raised + 1).is("]"));
    }

    /// Comparisons that must all hold are their product.
    Syntax sum_or_comparison() {
        Syntax all = wrap(Kind::product, chain_of_sums(), "*");
        while (take("&")) {
            all.text += '*';
            append(all, chain_of_sums());
        }
        const auto is_comparison = [](const Syntax& part) { return part.kind == Kind::comparison; };
        if (all.parts.size() > 1 && !std::ranges::all_of(all.parts, is_comparison))
            throw ExpressionError(all.place, "& joins comparisons, as in (x > 0 & x < 1).");
        return unwrap_single(std::move(all));
    }

    Syntax chain_of_sums() {
        Syntax chain = wrap(Kind::comparison, sum());
        while (at_relation()) {
            chain.text += peek().is("<=") ? '[' : peek().is(">=") ? ']' : peek().text[0];
            next();
            append(chain, sum());
        }
        return unwrap_single(std::move(chain));
    }

    Syntax sum() {
        Syntax terms = wrap(Kind::sum, product(), "+");
        while ((peek().is("+") || peek().is("-")) && !at_side()) {
            terms.text += next().text;
            append(terms, product());
        }
        return unwrap_single(std::move(terms));
    }

    [[nodiscard]] bool at_implied_factor() const {
        const Token::Kind kind = peek().kind;
        return kind == Token::Kind::name || kind == Token::Kind::number || kind == Token::Kind::derivative ||
               at_bracket() || peek().is("√") || peek().is("∛") || (peek().is("|") && !in_bars_);
    }

    Syntax product() {
        Syntax factors = wrap(Kind::product, factor(), "*");
        while (peek().is("*") || peek().is("/") || at_implied_factor()) {
            factors.text += at_implied_factor() ? implied_operator(factors) : next().text[0];
            append(factors, factor());
        }
        return unwrap_single(std::move(factors));
    }

    [[nodiscard]] char implied_operator(const Syntax& factors) const {
        if (peek().kind == Token::Kind::number) fail("an operator is missing before this number.");
        if (factors.text.back() == '/') {
            fail(
                "this factor may belong above or below the line. Put brackets round the fraction or its "
                "denominator: (a/b)*c or a/(b*c).");
        }
        const bool after_name = last().kind == Token::Kind::name;
        if (peek(1).kind == Token::Kind::number && peek(3).kind == Token::Kind::end && peek().is("(") && !is_attached())
            fail("this looks like the number of an equation. Remove it, or write * for a product.");
        if (!at_bracket() || (!after_name && last().kind != Token::Kind::primes)) return '*';
        if (after_name && is_constant(last().text)) {
            const bool holds_atom = peek(1).kind != Token::Kind::symbol && peek(2).is(closer());
            if (!holds_atom) return '*';
            throw ExpressionError(
                {last().place.begin, peek(2).place.end},
                fmt::format("{} is not a function, but a constant or the variable. For a product, write *.",
                            last().text));
        }
        return '(';
    }

    void descend() {
        if (++depth_ > limits::nesting)
            fail(fmt::format("this is nested deeper than the limit of {}.", limits::nesting));
    }

    Syntax factor() {
        descend();
        const Place sign = peek().place;
        Syntax result = take("-") ? wrap(Kind::negation, factor()) : take("+") ? factor() : power();
        result.place.begin = sign.begin;
        --depth_;
        return result;
    }

    Syntax power() {
        Syntax base = postfix();
        if (peek().kind == Token::Kind::superscript) {
            next();
            return pair(Kind::power, std::move(base), signed_number(last().number, last().place));
        }
        if (at_side() || !take("^")) return base;
        Syntax exponent = factor();
        if (exponent.kind == Kind::derivative && exponent.parts[0].kind != Kind::name &&
            last().kind == Token::Kind::primes)
            throw ExpressionError(last().place, "this prime may belong to the exponent or to the power. Write (y^2)'.");
        // x^2 y and e^(-x)y have one reading; e^2x and e^-k x have two.
        const bool is_closed = last().kind == Token::Kind::symbol || (exponent.kind == Kind::number && !is_attached());
        if (at_implied_factor() && !is_closed) {
            fail("this factor may belong to the exponent or not. Put brackets round the exponent, or write *.");
        }
        return pair(Kind::power, std::move(base), std::move(exponent));
    }

    Syntax with_primes(Syntax operand) {
        double order = 0;
        while (peek().kind == Token::Kind::primes) order += next().number;
        return order == 0 ? std::move(operand) : derivative(std::move(operand), order);
    }

    [[nodiscard]] Syntax derivative(Syntax operand, double order) const {
        Syntax result = wrap(Kind::derivative, std::move(operand), {}, order);
        result.place.end = last().place.end;
        if (order > limits::derivative_order) {
            throw ExpressionError(result.place, fmt::format("the order of this derivative is above the limit of {}.",
                                                            limits::derivative_order));
        }
        return result;
    }

    Syntax postfix() {
        const bool is_name = peek().kind == Token::Kind::name;
        Syntax operand = primary();
        const bool takes_point = is_name && operand.kind == Kind::name && !is_constant(operand.text);
        operand = with_primes(std::move(operand));
        // (dy/dx)(1) and (EI*w'')'(1)
        const bool is_bracketed_derivative =
            operand.kind == Kind::derivative &&
            (context_ == Context::condition ||
             (last().kind == Token::Kind::primes && at_bracket() && peek(2).is(closer()) && at_constant_point("")));
        if (!(takes_point || is_bracketed_derivative) || !at_bracket()) return operand;
        const bool at_variable = peek(1).kind == Token::Kind::name && peek(1).text == vocabulary().variable;
        if (context_ == Context::condition ||
            at_constant_point((operand.kind == Kind::derivative ? operand.parts[0] : operand).text)) {
            // T(x = 0)
            if (at_variable && peek(2).is("=")) drop_after_next(2);
            operand = at_point(std::move(operand));
            if (peek().kind == Token::Kind::primes) fail("the prime goes before the point, as in T'(0).");
        } else if (at_variable && peek(2).is(closer())) {
            skip(3);
            operand = with_primes(std::move(operand));
        }
        return operand;
    }

    Syntax at_point(Syntax operand) {
        const char* end = closer();
        const Token& opener = next();
        const bool was_in_bars = std::exchange(in_bars_, false);
        const bool was_in_point = std::exchange(in_point_, true);
        Syntax whole = pair(Kind::at_point, std::move(operand), sum());
        if (at_side()) {
            take("^");
            whole.text = next().text;
        }
        in_bars_ = was_in_bars;
        in_point_ = was_in_point;
        if (!take(end)) unexpected(end, context_);
        whole.parts[1].place = {opener.place.begin, whole.place.end = last().place.end};
        return whole;
    }

    Syntax bracket() {
        const char* end = closer();
        const Token& opener = next();
        const bool was_in_bars = std::exchange(in_bars_, opener.is("|"));
        Syntax inside = in_bars_ ? sum() : sum_or_comparison();
        in_bars_ = was_in_bars;
        if (!take(end)) unexpected(end, context_);
        inside.place = {opener.place.begin, last().place.end};
        return inside;
    }

    /// What √ or d/dx applies to. Nothing may follow that could be read as part of it.
    Syntax operator_argument(bool is_closed) {
        descend();
        Syntax operand = is_closed ? bracket() : postfix();
        --depth_;
        const bool is_raised = peek().is("^") || peek().kind == Token::Kind::superscript;
        if (!is_closed && (at_implied_factor() || is_raised)) {
            fail("this may stand under the operator before it, or not. Add brackets.");
        }
        return operand;
    }

    Syntax primary() {
        const Token& token = peek();
        if (at_bracket()) return bracket();
        if (token.is("|")) return wrap(Kind::call, bracket(), "abs");
        if (take("∛")) return wrap(Kind::call, operator_argument(at_bracket()), "cbrt");
        if (take("√")) return wrap(Kind::call, operator_argument(at_bracket()), "sqrt");
        if (token.kind == Token::Kind::derivative) {
            next();
            return derivative(operator_argument(token.text == "closed"), token.number);
        }
        if (token.kind != Token::Kind::number && token.kind != Token::Kind::name) {
            fail(token.kind == Token::Kind::end ? "a number, a name or a bracket is missing at the end."
                                                : "a number, a name or a bracket is missing before this.");
        }
        next();
        if (token.kind == Token::Kind::number) return {Kind::number, token.place, token.number};
        if (vocabulary().tables.contains(token.text)) return table(token);
        const Builtin* builtin = vocabulary().defines(token.text) ? nullptr : find_builtin(token.text);
        if (builtin == nullptr) return {Kind::name, token.place, 0, token.text};
        return raised_call(token, *builtin);
    }

    Syntax table(const Token& name) {
        if (!at_bracket())
            throw ExpressionError(name.place, fmt::format("{0} is a table: write {0}({1}), or {0}(...) of a function.",
                                                          name.text, vocabulary().variable));
        Syntax result = wrap(Kind::table, bracket(), name.text);
        result.place.begin = name.place.begin;
        return result;
    }

    /// sin(x), or sin^2(x).
    Syntax raised_call(const Token& name, const Builtin& builtin) {
        double exponent = 1;
        if (peek().kind == Token::Kind::superscript || (peek().is("^") && peek(1).kind == Token::Kind::number)) {
            take("^");
            exponent = peek().number;
            if (exponent < 1) fail("this may be a power or an inverse function. Write 1/sin(x) or asin(x).");
            next();
        }
        if (peek().is("^") && (peek(1).is("-") || (peek(1).kind == Token::Kind::symbol && peek(2).is("-"))))
            fail("this may be a power or an inverse function. Write 1/sin(x) or asin(x).");
        if (peek().kind == Token::Kind::primes && (name.text == "dirac" || name.text == "δ"))
            fail("a point source cannot be differentiated. State the jump that it makes as a condition.");
        if (!at_bracket()) {
            // Not a call, so perhaps a parameter that the file forgot, such as gamma.
            throw ExpressionError(name.place, fmt::format("{0} is a built-in function: write {0}(...), or define {0} "
                                                          "under [parameters].",
                                                          name.text));
        }
        Syntax result = call(name, builtin);
        if (exponent == 1) return result;
        const Place place = result.place;
        return pair(Kind::power, std::move(result), {Kind::number, place, exponent});
    }

    Syntax call(const Token& name, const Builtin& builtin) {
        const char* end = closer();
        next();
        Syntax result{Kind::call, name.place, 0, name.text};
        const bool was_in_bars = std::exchange(in_bars_, false);
        // Within an integral a function stands for itself, as it does in an equation.
        const bool is_along = name.text == "integral" || name.text == value_at_call;
        const Context outer = std::exchange(context_, is_along ? Context::equation : context_);
        append(result, name.text == "if" ? condition_of_if() : sum());
        while (take(",")) append(result, sum());
        in_bars_ = was_in_bars;
        context_ = outer;
        if (!take(end)) unexpected(end, context_);
        result.place.end = last().place.end;
        const std::size_t count = result.parts.size();
        if (count > builtin.most_arguments && builtin.most_arguments > builtin.least_arguments) {
            throw ExpressionError(result.place, fmt::format("{} has more arguments than the limit of {}.", name.text,
                                                            builtin.most_arguments));
        }
        if (count < builtin.least_arguments || count > builtin.most_arguments) {
            throw ExpressionError(result.place, fmt::format("{} takes {} argument{}, not {}. A comma separates "
                                                            "arguments; decimals take a point.",
                                                            name.text, builtin.least_arguments,
                                                            builtin.least_arguments == 1 ? "" : "s", count));
        }
        if (name.text == "integral" && count == 2)
            throw ExpressionError(result.place, "write integral(f) for the whole interval, or integral(f, from, to).");
        if (name.text == value_at_call) {
            result.parts.push_back({Kind::name, name.place, 0, vocabulary().variable});
            return {Kind::at_point, result.place, 0, {}, std::move(result.parts)};
        }
        return name.text == "diff" ? from_diff(std::move(result)) : std::move(result);
    }

    /// MATLAB's diff(y), diff(y, 2), diff(y, x) and diff(y, x, 2).
    [[nodiscard]] Syntax from_diff(Syntax call) const {
        std::size_t next = 1;
        const auto is_next = [&](Kind kind) { return next < call.parts.size() && call.parts[next].kind == kind; };
        double order = 0;
        for (; is_next(Kind::name) && call.parts[next].text == vocabulary().variable; ++next) ++order;
        if (is_next(Kind::number)) order = std::max(order, 1.0) - 1 + call.parts[next++].number;
        if (call.parts.size() == 1) order = 1;
        if (next < call.parts.size() || order < 1 || order != std::floor(order)) {
            throw ExpressionError(call.place, fmt::format("write diff(y, {}, ORDER).", vocabulary().variable));
        }
        return derivative(std::move(call.parts[0]), order);
    }

    Context context_;
    std::size_t depth_ = 0;
    bool in_bars_ = false;
    bool in_point_ = false;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Syntax parse_expression(std::string_view text, const Vocabulary& vocabulary, Context context) {
    return Parser(text, vocabulary, context).run();
}

}  // namespace bvplab
