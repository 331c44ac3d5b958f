#include "paper/tables.hpp"

#include "escape.hpp"
#include "paper/method_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace reports {
namespace {

/// So many pairs of an error and its rate fit across a page.
constexpr std::size_t most_side_by_side = 4;
constexpr std::size_t characters_of_error = 9;
constexpr std::size_t characters_of_rate = 8;
constexpr std::size_t characters_across = most_side_by_side * (characters_of_error + characters_of_rate);

std::size_t width_as_columns(const MethodNames& names) {
    std::size_t total = 0;
    for (const std::vector<std::string>& parts : names.own) {
        std::size_t widest = characters_of_error;
        for (const std::string& part : parts) widest = std::max(widest, part.size());
        total += widest + characters_of_rate;
    }
    return total;
}

const Label intervals_name{"N", "$N$", "N"};

Label norm_label(Norm norm) {
    return std::array<Label, 4>{words("at the nodes"), words("maximum"), {"L²", "$L^2$", "L2"}, {"H¹", "$H^1$", "H1"}}
        .at(static_cast<std::size_t>(norm));
}

/// Above a column, LaTeX gives each part a line of its own, to keep the column narrow.
Label joined(const std::vector<Label>& parts, bool is_above_column) {
    if (parts.size() == 1) return parts[0];
    std::vector<std::string> text;
    std::vector<std::string> latex;
    for (const Label& part : parts) {
        text.push_back(part.text);
        latex.push_back(part.latex);
    }
    return {in_words(text),
            !is_above_column
                ? in_words(latex)
                : fmt::format("\\begin{{tabular}}[b]{{@{{}}l@{{}}}}{}\\end{{tabular}}", fmt::join(latex, "\\\\ ")),
            csv_text(in_words(text))};
}

class Tables {
public:
    Tables(const Sweep& sweep, std::string function, std::vector<Norm> norms)
        : sweep_(&sweep), function_(std::move(function)), norms_(std::move(norms)) {}

    std::vector<ErrorTable> all() {
        Runs algebraic;
        Runs exponential;
        for (const Record* method : sweep_->methods())
            (method->is_exponential ? exponential : algebraic).push_back(method);
        for (const Norm norm : is_swept() ? norms_ : std::vector<Norm>()) {
            for (const Record* method : sweep_->methods()) add(by_parameter(*method, norm));
        }
        for (const Ladder& ladder : ladders_among(algebraic)) {
            for (const Norm norm : norms_) add(by_step(ladder, norm));
        }
        for (const Runs& methods : {algebraic, exponential}) {
            if (methods.size() < (is_swept() ? 2 : 1)) continue;
            if (methods.size() * norms_.size() <= most_side_by_side) {
                add(side_by_side(methods, norms_));
                continue;
            }
            for (const Norm norm : norms_) add(side_by_side(methods, {norm}));
        }
        return std::move(tables_);
    }

private:
    [[nodiscard]] bool is_swept() const { return !sweep_->varying().empty(); }

    void add(ErrorTable table) {
        if (!table.empty()) tables_.push_back(std::move(table));
    }

    [[nodiscard]] std::string caption(const Runs& methods, const std::vector<Norm>& norms, bool is_largest,
                                      std::vector<std::string> parts) const {
        const bool is_double_mesh = std::erase(parts, "double-mesh") > 0;
        std::string text =
            sweep_->title() +
            (function_.empty() ? ": relative errors" : ": errors of " + symbol_label(function_, sweep_->card()).text);
        if (norms.size() == 1)
            text += std::array{" at the nodes", " in the maximum norm", " in the L² norm", " in the H¹ seminorm"}.at(
                static_cast<std::size_t>(norms[0]));
        for (std::size_t i = 0; is_largest && i < sweep_->varying().size(); ++i)
            text += (i == 0 ? ", the largest over " : " and ") + sweep_->varying()[i].text;
        if (is_double_mesh) text += ", by the double-mesh principle";
        const Record& first = *methods[0];
        const bool names_method = !parts.empty() && parts[0] == parts_of_method(first)[0];
        const bool is_named_alone =
            first.bare_discretization.find(':') == std::string::npos && !describes_a_choice(first);
        if (methods.size() == 1 && is_named_alone && !first.description.empty())
            parts[0] += " (" + first.description + ")";
        text += parts.empty() ? "." : (names_method ? ". Method: " : ". All with ") + in_words(parts) + ".";
        const bool has_h1 = norms.size() > 1 && std::ranges::count(norms, Norm::h1) > 0;
        return has_h1 ? text + " H¹ is the seminorm." : text;
    }

    [[nodiscard]] ErrorTable start(const std::string& kind, const Runs& methods, const std::vector<Norm>& norms) const {
        ErrorTable table{fmt::format("{} {} {}{}", shortened(sweep_->name(), 30), function_, kind,
                                     norms.size() == 1 ? std::string(" ") + name_of(norms[0]) : ""),
                         ""};
        table.has_rates = !methods[0]->is_exponential;
        table.count_name = table.has_rates ? intervals_name : words("degree");
        table.counts = sweep_->counts(methods);
        return table;
    }

    [[nodiscard]] ErrorTable by_parameter(const Record& method, Norm norm) const {
        const std::vector<std::string> own =
            contrasted(sweep_->methods())
                .own.at(std::ranges::find(sweep_->methods(), &method) - sweep_->methods().begin());
        ErrorTable table = start(shortened(in_words(own), 40), {&method}, {norm});
        table.caption = caption({&method}, {norm}, false, parts_of_method(method));
        table.subject = in_words(own);
        table.sides = sweep_->varying();
        table.has_maximum = true;
        table.has_logarithm = method.declared_logarithm > 0;
        for (std::size_t member = 0; member < sweep_->members().size(); ++member)
            table.lines.push_back({sweep_->values_of(member),
                                   sweep_->errors(member, method.discretization, {function_, norm}, table.counts)});
        return table;
    }

    [[nodiscard]] std::vector<ErrorTable::Error> largest(const std::string& discretization, Norm norm,
                                                         const std::vector<double>& counts) const {
        ErrorTable members{"", "", {Label()}, {}, counts};
        for (std::size_t member = 0; member < sweep_->members().size(); ++member)
            members.lines.push_back({{}, sweep_->errors(member, discretization, {function_, norm}, counts)});
        return members.maximum().errors;
    }

    [[nodiscard]] ErrorTable side_by_side(const Runs& methods, const std::vector<Norm>& norms) const {
        const MethodNames names = contrasted(methods);
        ErrorTable table = start(methods[0]->is_exponential ? "by degree"
                                 : methods.size() > 1       ? "methods"
                                                            : "",
                                 methods, norms);
        table.caption = caption(methods, norms, true, names.shared);
        table.sides = {words("method")};
        table.runs_across = width_as_columns(names) * norms.size() > characters_across;
        for (std::size_t i = 0; i < methods.size(); ++i) {
            for (const Norm norm : norms) {
                std::vector<Label> head;
                for (const std::string& part : names.own[i]) head.push_back(words(part));
                if (norms.size() > 1 || head.empty()) head.push_back(norm_label(norm));
                table.lines.push_back(
                    {{joined(head, !table.runs_across)}, largest(methods[i]->discretization, norm, table.counts)});
                if (ErrorTable{"", "", {}, {}, {}, {table.lines.back()}}.empty()) table.lines.pop_back();
            }
        }
        return table;
    }

    /// Each number of intervals is a column, down which the option rises.
    [[nodiscard]] ErrorTable by_step(const Ladder& ladder, Norm norm) const {
        Runs methods;
        for (const auto& step : ladder.discretizations)
            methods.push_back(*std::ranges::find(sweep_->methods(), step.second, &Record::discretization));
        ErrorTable table = start("by " + ladder.option, methods, {norm});
        table.caption = caption(methods, {norm}, true, contrasted(methods).shared);
        const std::vector<double> meshes = std::exchange(table.counts, {});
        table.count_name = words(ladder.option);
        table.runs_across = table.has_rates = false;
        for (const double mesh : meshes)
            table.lines.push_back(
                {{{fmt::format("N = {:.0f}", mesh), fmt::format("$N$ = {:.0f}", mesh), fmt::format("N={:.0f}", mesh)}},
                 {}});
        for (const auto& [step, discretization] : ladder.discretizations) {
            table.counts.push_back(step);
            const std::vector<ErrorTable::Error> errors = largest(discretization, norm, meshes);
            for (std::size_t i = 0; i < meshes.size(); ++i) table.lines[i].errors.push_back(errors[i]);
        }
        return table;
    }

    const Sweep* sweep_;
    std::string function_;
    std::vector<Norm> norms_;
    std::vector<ErrorTable> tables_;
};

}  // namespace

std::vector<ErrorTable> tables_of(const Sweep& sweep, const std::string& function, const std::vector<Norm>& norms) {
    return Tables(sweep, function, norms).all();
}

Figure figure_of(const ErrorTable& table) {
    Chart chart{table.caption.substr(0, std::min(table.caption.find(". "), table.caption.size() - 1)),
                {table.count_name.text, table.has_rates},
                {"error", true}};
    if (!table.subject.empty()) chart.title = table.subject;
    chart.x.ticks = table.counts;
    for (const ErrorTable::Line& line : table.lines) {
        std::vector<std::string> heads;
        for (std::size_t i = 0; i < line.heads.size(); ++i)
            heads.push_back((table.has_maximum ? table.sides[i].text + " = " : "") + line.heads[i].text);
        Curve curve{in_words(heads), {}, Curve::Look::line_and_markers, chart.curves.size()};
        for (std::size_t i = 0; i < table.counts.size(); ++i)
            curve.points.push_back({table.counts[i], line.errors[i].value});
        chart.curves.push_back(std::move(curve));
    }
    return {table.name, std::move(chart), table.caption};
}

}  // namespace reports
