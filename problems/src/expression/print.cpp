// Writes expressions as plain text and as MathML, with the brackets that precedence calls for.
#include "expression/syntax.hpp"

#include <bvplab/internal/problem_notes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace bvplab {
namespace {

using Kind = Syntax::Kind;

enum class Binding { comparison, sum, product, sign, power, atom };

Binding binding(const Syntax& syntax) {
    switch (syntax.kind) {
        case Kind::comparison: return Binding::comparison;
        case Kind::sum: return Binding::sum;
        case Kind::product: return Binding::product;
        case Kind::negation: return Binding::sign;
        case Kind::power: return Binding::power;
        default: return Binding::atom;
    }
}

bool takes_prime_bare(const Syntax& operand) {
    return operand.kind == Kind::name || operand.kind == Kind::call || operand.kind == Kind::table;
}

bool takes_point_bare(const Syntax& operand) { return operand.kind == Kind::name || operand.kind == Kind::derivative; }

// NOLINTBEGIN(misc-no-recursion): limits::nesting bounds the depth
std::string text_within(const Syntax& syntax, Binding needed) {
    return binding(syntax) < needed ? "(" + to_text(syntax) + ")" : to_text(syntax);
}

std::string call_text(const Syntax& call) {
    std::string text = call.text + "(";
    for (std::size_t i = 0; i < call.parts.size(); ++i)
        text += (i > 0 ? ", " : "") +
                text_within(call.parts[i], i == 0 && call.text == "if" ? Binding::comparison : Binding::sum);
    return text + ")";
}

std::string row(const std::string& content) { return "<mrow>" + content + "</mrow>"; }
std::string sign(std::string_view symbol) { return fmt::format("<mo>{}</mo>", symbol); }
std::string bracketed(const std::string& content) {
    // Without a mathematical font, a bracket that may stretch comes out far too tall.
    const bool is_tall = content.find("<mfrac>") != std::string::npos;
    return row(is_tall ? sign("(") + content + sign(")") : "<mtext>(</mtext>" + content + "<mtext>)</mtext>");
}
std::string markup(const Syntax& syntax);

std::string markup_within(const Syntax& syntax, Binding needed) {
    return binding(syntax) < needed ? bracketed(markup(syntax)) : markup(syntax);
}

std::string identifier(const std::string& name) {
    const Symbol symbol = symbol_of(name);
    if (symbol.subscript.empty()) return fmt::format("<mi>{}</mi>", symbol.base);
    const bool is_number = symbol.subscript.find_first_not_of("0123456789") == std::string::npos;
    return fmt::format("<msub><mi>{0}</mi><{1}>{2}</{1}></msub>", symbol.base, is_number ? "mn" : "mi",
                       symbol.subscript);
}

std::string number_markup(double value) {
    const std::string text = fmt::format("{}", value);
    const std::size_t e = text.find('e');
    if (e == std::string::npos) return "<mn>" + text + "</mn>";
    return row(fmt::format("<mn>{}</mn><mo>×</mo><msup><mn>10</mn><mn>{}</mn></msup>", text.substr(0, e),
                           std::stoi(text.substr(e + 1))));
}

std::string product_markup(const Syntax& product) {
    std::string done;
    std::string pending;  // The factors that a following "/" puts above the line.
    for (std::size_t i = 0; i < product.parts.size(); ++i) {
        const Syntax& part = product.parts[i];
        if (product.text[i] == '/' && !pending.empty()) {
            done += "<mfrac>" + row(pending) + markup(part) + "</mfrac>";
            pending.clear();
        } else if (product.text[i] == '/') {
            done += sign("/") + markup_within(part, Binding::power);
        } else {
            if (i > 0) (pending.empty() ? done : pending) += sign("·");
            const bool is_numerator = i == 0 && product.text[1] == '/';
            pending += markup_within(part, is_numerator ? Binding::sum : i == 0 ? Binding::sign : Binding::power);
        }
    }
    return row(done + pending);
}

std::string call_markup(const Syntax& call) {
    if (call.text == "sqrt") return "<msqrt>" + markup(call.parts[0]) + "</msqrt>";
    if (call.text == "abs") return row(sign("|") + markup(call.parts[0]) + sign("|"));
    if (call.text == "integral") {
        const std::string limits =
            call.parts.size() > 1 ? "<msubsup><mi>∫</mi>" + markup(call.parts[1]) + markup(call.parts[2]) + "</msubsup>"
                                  : "<mi>∫</mi>";
        return bracketed(limits + markup_within(call.parts[0], Binding::product));
    }
    std::string arguments;
    for (const Syntax& part : call.parts) arguments += (arguments.empty() ? "" : sign(",")) + markup(part);
    return row("<mi>" + (call.text == "dirac" ? "δ" : call.text) + "</mi>" + bracketed(arguments));
}

std::string chain_markup(const Syntax& chain) {
    std::string content = markup(chain.parts[0]);
    for (std::size_t i = 1; i < chain.parts.size(); ++i) {
        const char op = chain.kind == Kind::equation ? '=' : chain.text[chain.kind == Kind::sum ? i : i - 1];
        const std::array symbols{"=", "+", "−", "&lt;", "&gt;", "≤", "≥"};
        content += sign(symbols.at(std::string_view("=+-<>[]").find(op)));
        content += markup_within(chain.parts[i], chain.kind == Kind::sum ? Binding::product : Binding::sum);
    }
    return row(content);
}

std::string markup(const Syntax& syntax) {
    const auto& parts = syntax.parts;
    switch (syntax.kind) {
        case Kind::number: return number_markup(syntax.number);
        case Kind::name: return identifier(syntax.text);
        case Kind::product: return product_markup(syntax);
        case Kind::negation: return row(sign("−") + markup_within(parts[0], Binding::power));
        case Kind::power: return "<msup>" + markup_within(parts[0], Binding::atom) + markup(parts[1]) + "</msup>";
        case Kind::derivative: {
            const std::string base = takes_prime_bare(parts[0]) ? markup(parts[0]) : bracketed(markup(parts[0]));
            const auto order = static_cast<std::size_t>(syntax.number);
            if (order > 3) return fmt::format("<msup>{}<mtext>({})</mtext></msup>", base, order);
            return row(fmt::format("{}<mtext>{}</mtext>", base, std::array{"", "′", "″", "‴"}.at(order)));
        }
        case Kind::call: return call_markup(syntax);
        case Kind::at_point: {
            const std::string side = syntax.text.empty() ? "" : sign(syntax.text == "-" ? "−" : "+");
            return row((takes_point_bare(parts[0]) ? markup(parts[0]) : bracketed(markup(parts[0]))) +
                       bracketed(markup(parts[1]) + side));
        }
        case Kind::table: return row(identifier(syntax.text) + bracketed(markup(parts[0])));
        case Kind::statement: return row(markup(parts[0]) + "<mtext> " + syntax.text + "</mtext>");
        default: return chain_markup(syntax);
    }
}

}  // namespace

std::string to_text(const Syntax& syntax) {
    const auto& parts = syntax.parts;
    const auto joined = [&](Binding needed, const auto& separator_before) {
        std::string text = text_within(parts[0], needed);
        for (std::size_t i = 1; i < parts.size(); ++i) text += separator_before(i) + text_within(parts[i], needed);
        return text;
    };
    switch (syntax.kind) {
        case Kind::number: return fmt::format("{}", syntax.number);
        case Kind::name: return syntax.text;
        case Kind::sum:
            return joined(Binding::product, [&](std::size_t i) { return syntax.text[i] == '+' ? " + " : " - "; });
        case Kind::product:
            return joined(Binding::sign, [&](std::size_t i) { return syntax.text[i] == '/' ? "/" : "*"; });
        case Kind::negation: return "-" + text_within(parts[0], Binding::sign);
        case Kind::power: return text_within(parts[0], Binding::atom) + "^" + text_within(parts[1], Binding::sign);
        case Kind::derivative:
            return (takes_prime_bare(parts[0]) ? to_text(parts[0]) : "(" + to_text(parts[0]) + ")") +
                   std::string(static_cast<std::size_t>(syntax.number), '\'');
        case Kind::call:
        case Kind::table: return call_text(syntax);
        case Kind::at_point:
            return parts.size() == 2
                       ? to_text(parts[0]) + "(" + to_text(parts[1]) + syntax.text + ")"
                       : "subs(" + to_text(parts[0]) + ", " + parts[2].text + ", " + to_text(parts[1]) + ")";
        case Kind::statement: return to_text(parts[0]) + " " + syntax.text;
        case Kind::comparison:
            return joined(Binding::sum, [&](std::size_t i) {
                return std::array{" < ", " > ", " <= ", " >= "}.at(std::string_view("<>[]").find(syntax.text[i - 1]));
            });
        case Kind::equation: return joined(Binding::sum, [](std::size_t) { return " = "; });
    }
    return {};
}
// NOLINTEND(misc-no-recursion)

std::string to_mathml(const Syntax& syntax) { return markup(syntax); }

}  // namespace bvplab
