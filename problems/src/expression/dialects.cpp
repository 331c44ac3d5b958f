#include "expression/dialects.hpp"

#include "expression/builtins.hpp"
#include "expression/foreign_calls.hpp"
#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bvplab {
namespace {

using TokenKind = Token::Kind;

bool is_one_of(const std::string& name, std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
}

/// Goes from left to right, and rewrites each call when its bracket closes, so after its arguments.
class Rewriter {
public:
    Rewriter(const Tokens& tokens, const Vocabulary& vocabulary) : tokens_(&tokens), vocabulary_(&vocabulary) {}

    Tokens run() {
        while (at_ < tokens_->size()) {
            if (skip_module() || rule() || counted_derivative() || prefixed_derivative()) continue;
            const Token& token = (*tokens_)[at_++];
            out_.push_back(token);
            if (is_foreign(token)) rename_constant(out_.back());
            if (opens(token)) open_.push_back(out_.size() - 1);
            if (closes(token) && !open_.empty()) close();
        }
        if (rule_ > 0)
            throw ExpressionError(out_[rule_].place, "put this replacement in brackets, as in (y'[x] /. x -> 0).");
        for (const Token& token : out_) {
            if (token.is("$") || token.is("@") || token.is(".") || token.is(".."))
                throw ExpressionError(token.place, fmt::format("the character {} (U+{:04X}) has no meaning here.",
                                                               token.text[0], static_cast<unsigned>(token.text[0])));
        }
        return std::move(out_);
    }

private:
    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
        return (*tokens_)[std::min(at_ + ahead, tokens_->size() - 1)];
    }
    [[nodiscard]] bool is_foreign(const Token& token) const {
        return token.kind == TokenKind::name && !vocabulary_->defines(token.text);
    }

    /// Whether the next tokens are these, where "#" is a number and "?" a name.
    [[nodiscard]] bool follows(std::initializer_list<std::string_view> pattern) const {
        std::size_t ahead = 0;
        return std::ranges::all_of(pattern, [&](std::string_view wanted) {
            const Token& token = peek(ahead++);
            return wanted == "#"   ? token.kind == TokenKind::number
                   : wanted == "?" ? token.kind == TokenKind::name
                                   : token.text == wanted && (token.kind == TokenKind::symbol || is_foreign(token));
        });
    }

    bool skip_module() {
        const bool is_module = is_foreign(peek()) &&
                               is_one_of(peek().text, {"sp", "sym", "sympy", "np", "numpy", "math"}) &&
                               follows({"?", ".", "?"});
        at_ += is_module ? 2 : 0;
        return is_module;
    }

    bool put_derivative(Token name, double order, std::size_t length) {
        name.place = {peek().place.begin, peek(length - 1).place.end};
        out_.insert(out_.end(), {name, {TokenKind::primes, name.place, order}});
        at_ += length;
        return order >= 1 && order == std::floor(order)
                   ? true
                   : throw ExpressionError(name.place, "the order of a derivative is a whole number from 1.");
    }

    /// Mathematica's Derivative[2][y], and Maple's (D@@2)(y) and D[1, 1](y).
    bool counted_derivative() {
        if (follows({"Derivative", "[", "#", "]", "[", "?", "]"})) return put_derivative(peek(5), peek(2).number, 7);
        if (follows({"(", "D", "@", "@", "#", ")", "(", "?", ")"})) return put_derivative(peek(7), peek(4).number, 9);
        if (!follows({"D", "[", "#"})) return false;
        std::size_t length = 2;
        while (peek(length).number == 1 && peek(length + 1).is(",")) length += 2;
        const bool is_it = peek(length).number == 1 && peek(length + 1).is("]") && peek(length + 2).is("(") &&
                           peek(length + 3).kind == TokenKind::name && peek(length + 4).is(")");
        return is_it && put_derivative(peek(length + 3), static_cast<double>(length) / 2, length + 5);
    }

    /// MATLAB's D2y, and Dy where y is known to be a function.
    bool prefixed_derivative() {
        const std::string& text = peek().text;
        if (!is_foreign(peek()) || text.size() < 2 || text[0] != 'D' || peek(1).kind == TokenKind::primes) return false;
        const bool has_order = text[1] >= '2' && text[1] <= '9';
        const std::string name = canonical_name(text.substr(has_order ? 2 : 1));
        const bool is_function = vocabulary_->varying.contains(name)
                                     ? !vocabulary_->definitions.contains(name)
                                     : has_order && !name.empty() && !vocabulary_->defines(name);
        return is_function && put_derivative({TokenKind::name, {}, 0, name}, has_order ? text[1] - '0' : 1, 1);
    }

    void rename_constant(Token& token) const {
        if (peek().kind == TokenKind::primes) return;
        if (token.text == "Pi") token.text = "pi";
        if (token.text == "E" && peek().is("^")) token.text = "e";
        if (is_one_of(token.text, {"Inf", "infinity", "Infinity", "oo"})) token.text = "inf";
    }

    /// Where the name, call or bracket begins that ends before `end`.
    [[nodiscard]] std::size_t start_of_operand(std::size_t end) const {
        std::size_t first = end;
        for (int depth = 0; first > 0 && (depth > 0 || (first == end && closes(out_[first - 1])));) {
            --first;
            depth += closes(out_[first]) ? 1 : opens(out_[first]) ? -1 : 0;
        }
        return first > 0 && out_[first - 1].kind == TokenKind::name ? first - 1 : first;
    }

    /// Mathematica's e /. x -> 0.
    bool rule() {
        if (rule_ > 0 || out_.empty() || !follows({"/", ".", "?", "-", ">"})) return false;
        rule_ = out_.size();
        out_.push_back(peek(2));
        at_ += 5;
        return true;
    }

    void apply_rule(std::size_t first, std::size_t end) {
        const auto at = [&](std::size_t i) { return out_.begin() + static_cast<std::ptrdiff_t>(i); };
        const std::size_t variable = std::exchange(rule_, 0);
        const Token name{TokenKind::name, out_[variable].place, 0, "subs"};
        const std::optional<Tokens> own =
            own_call(name, {{at(first), at(variable)}, {out_[variable]}, {at(variable + 1), at(end)}}, *vocabulary_);
        if (!own) throw ExpressionError(name.place, "only the variable can be replaced, as in (y'[x] /. x -> 0).");
        out_.insert(out_.erase(at(first), at(end)), own->begin(), own->end());
    }

    void close() {
        const std::size_t opener = open_.back();
        open_.pop_back();
        // What is nested that deep is refused anyway, and need not be copied level by level.
        if (open_.size() > limits::nesting) return;
        if (rule_ > opener) apply_rule(opener + 1, out_.size() - 1);
        if (opener == 0 || !is_foreign(out_[opener - 1])) return;
        std::size_t first = opener - 1;
        Token name = out_[first];
        name.place.end = out_.back().place.end;
        std::vector<Tokens> arguments = split_at(std::span(out_).subspan(opener + 1, out_.size() - opener - 2), ",");
        // SymPy's methods: y(x).diff(x, 2) and e.subs(x, 0).
        if (first > 1 && out_[first - 1].is(".") && is_one_of(name.text, {"diff", "subs"})) {
            if (arguments[0].empty()) arguments.clear();
            const std::size_t dot = first - 1;
            first = start_of_operand(dot);
            const auto operand = std::span(out_).subspan(first, dot - first);
            arguments.emplace(arguments.begin(), operand.begin(), operand.end());
        }
        if (const std::optional<Tokens> own = own_call(name, std::move(arguments), *vocabulary_)) {
            out_.resize(first);
            out_.insert(out_.end(), own->begin(), own->end());
        }
    }

    const Tokens* tokens_;
    const Vocabulary* vocabulary_;
    std::size_t at_ = 0;
    std::size_t rule_ = 0;  ///< Where the variable of an open replacement stands in the output.
    Tokens out_;
    std::vector<std::size_t> open_;
};

}  // namespace

std::vector<Token> in_own_dialect(const std::vector<Token>& tokens, const Vocabulary& vocabulary) {
    return Rewriter(tokens, vocabulary).run();
}

}  // namespace bvplab
