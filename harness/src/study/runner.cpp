#include "study/runner.hpp"

#include "commands/solving.hpp"
#include "measure/curves.hpp"
#include "measure/timing.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <ctime>
#include <filesystem>

namespace harness {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

double rounded(double value, int digits) {
    return bvplab::parse_number(fmt::format("{:.{}g}", value, digits)).value_or(NAN);
}

/// Points keep enough digits to show a layer at either end.
Json curve_json(const std::string& name, const std::vector<reports::Point>& points) {
    Json curve{{"name", name}, {"x", Json::array()}, {"y", Json::array()}};
    for (const reports::Point& point : points) {
        curve["x"].push_back(rounded(point.x, 9));
        curve["y"].push_back(rounded(point.y, 7));
    }
    return curve;
}

/// The largest error in each of 100 stretches, since between superconvergent points it dips to nothing.
Json error_profile(const Truth& truth, const bvplab::Solution& solution) {
    constexpr std::size_t stretches = 100;
    const bvplab::Mesh& mesh = solution.mesh();
    const std::vector<double> x = drawing_points(mesh, 3000);
    const std::vector<double> errors = truth.error_at(solution, x);
    if (errors.empty()) return {};
    const double width = (x.back() - x[0]) / stretches;
    std::vector<double> largest(stretches);
    for (std::size_t i = 0; i < x.size(); ++i) {
        double& here = largest[std::min(stretches - 1, static_cast<std::size_t>((x[i] - x[0]) / width))];
        here = std::max(here, errors[i]);
    }
    Json profile;
    for (std::size_t i = 0; i < stretches; ++i) {
        profile["x"].push_back(rounded(x[0] + (static_cast<double>(i) + 0.5) * width, 7));
        profile["error"].push_back(rounded(largest[i], 2));
    }
    double last = -HUGE_VAL;
    for (const double node : mesh.nodes()) {
        if (node - last > width / 3) profile["mesh"].push_back(rounded(last = node, 7));
    }
    return profile;
}

Json work_fields(const bvplab::Work& work) {
    return {{"iterations", work.iterations},
            {"factorizations", work.factorizations},
            {"meshes", work.meshes},
            {"evaluations", work.evaluations},
            {"jacobian_evaluations", work.jacobian_evaluations}};
}

}  // namespace

Runner::Runner(const Plan& plan, std::size_t subject, const bvplab::Registry& registry)
    : plan_(&plan),
      subject_(&plan.subjects[subject]),
      registry_(&registry),
      problem_(subject_->source->make(subject_->reading)) {
    const std::filesystem::path bundled = bvplab::library_folder() + "/bvplab/plugins";
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (std::filesystem::path(plugin.library).parent_path() == bundled) trusted_.add(plugin);
    }
}

const Truth& Runner::truth() { return truth_ ? *truth_ : truth_.emplace(*problem_, &trusted_); }

const TrueSpectrum& Runner::true_spectrum() {
    return true_spectrum_ ? *true_spectrum_ : true_spectrum_.emplace(*problem_, plan_->request.eigenvalues, &trusted_);
}

Json Runner::solution_fields(const PlannedRun& run, const bvplab::Result& result) {
    const TrueError error = truth().error(result.solution).value_or(TrueError{NAN});
    const double rounding = epsilon * std::max(200.0, std::isnan(result.conditioning) ? 0 : 20 * result.conditioning);
    Json fields{{"intervals", result.solution.mesh().intervals()},
                {"error", error.largest},
                {"error_nodes", error.at_nodes},
                {"error_l2", error.l2},
                {"error_source", truth().source().empty() ? Json() : Json(truth().source())},
                {"error_floor", rounded(std::max(rounding, 5 * truth().accuracy()), 2)},
                {"error_estimate", result.error_estimate},
                {"declared_order", result.method.order.between_nodes},
                {"declared_order_nodes", result.method.order.at_nodes}};
    if (run.with_profile) fields["profile"] = error_profile(truth(), result.solution);
    return fields;
}

bool Runner::is_another_solution(const bvplab::Solution& solution, double error, double tolerance) {
    if (problem_->shape().linear || !(error > std::max(2 * tolerance, 1e-3))) return false;
    const bvplab::Result near = solve(*problem_, {.tolerance = 1e-8, .start = &solution, .registry = &trusted_});
    return near.solved() && truth().error(near.solution).value_or(TrueError()).largest > 1e-3;
}

Json Runner::spectrum_fields(const bvplab::Spectrum& spectrum) {
    double error = NAN;
    for (std::size_t i = 0; i < spectrum.eigenvalues.size(); ++i) {
        if (!std::isnan(true_spectrum().values[i]))
            error = worse(std::isnan(error) ? 0 : error, true_spectrum().error(i, spectrum.eigenvalues[i]));
    }
    return {{"intervals", spectrum.intervals},
            {"error", error},
            {"error_source", true_spectrum().source.empty() ? Json() : Json(true_spectrum().source)},
            {"error_floor", rounded(std::max(2e-12, 5 * true_spectrum().accuracy), 2)},
            {"declared_order", spectrum.method.order.at_nodes},
            {"eigenvalues", spectrum.eigenvalues}};
}

Json Runner::measure(const PlannedRun& run, const std::function<void()>& hush) {
    const auto unless_none = [](const std::string& name) { return name == "none" ? "" : name; };
    const std::size_t size = problem_->quantity_count() * problem_->quantity_count();
    const bvplab::SolveOptions options{
        .tolerance = run.intervals > 0 ? 1e-6 : run.tolerance,
        .intervals = run.intervals,
        .discretization = run.discretization,
        .nonlinear = unless_none(run.nonlinear),
        .linear = unless_none(run.linear),
        .max_intervals = std::min(plan_->request.max_intervals, std::max<std::size_t>(16, 4'000'000 / size)),
        .estimate_error = false,
        .registry = registry_};
    const std::size_t count = plan_->request.eigenvalues;
    bvplab::SolveOptions counting = options;
    counting.count_evaluations = true;
    Json fields;
    const std::clock_t start = std::clock();
    double seconds = 0;
    const auto note = [&](const auto& result) {
        seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        fields = {{"status", status_word(result)}, {"message", result.message}};
        if (run.nonlinear.empty() && !result.method.nonlinear.empty()) fields["nonlinear"] = result.method.nonlinear;
        if (run.linear.empty() && !result.method.linear.empty()) fields["linear"] = result.method.linear;
        if (result.solved()) fields.update(work_fields(result.work - result.checking.work));
        return result.solved();
    };
    try {
        if (subject_->is_eigenproblem) {
            const bvplab::Spectrum spectrum = eigenvalues(*problem_, count, counting);
            if (!note(spectrum)) return fields;
            fields.update(spectrum_fields(spectrum));
        } else {
            const bvplab::Result result = solve(*problem_, counting);
            if (!note(result)) return fields;
            fields.update(solution_fields(run, result));
            if (run.intervals == 0 &&
                is_another_solution(result.solution, fields["error"].get<double>(), run.tolerance)) {
                fields.erase("error");
                fields.update(
                    {{"status", "failed"},
                     {"message",
                      "it found another solution than the one that errors are measured against. A [guess] picks one"}});
                return fields;
            }
        }
    } catch (const bvplab::InputError& error) {
        return {{"status", "failed"}, {"message", error.what()}};
    }
    hush();
    const Timing timing = time_with_benchmark(
        [&] {
            return subject_->is_eigenproblem ? eigenvalues(*problem_, count, options).checking.seconds
                                             : solve(*problem_, options).checking.seconds;
        },
        seconds);
    fields.update({{"seconds", rounded(timing.seconds, 4)}, {"seconds_spread", rounded(timing.spread, 2)}});
    return fields;
}

Json Runner::describe() {
    const bvplab::ProblemShape& shape = problem_->shape();
    Json card{{"variable", shape.variable}, {"formulas", Json::array()}, {"solution", Json::array()}};
    if (const bvplab::ProblemNotes* notes = notes_of(*problem_)) {
        card.update({{"title", notes->heading.title}, {"source", notes->heading.source}});
        for (const auto* formulas : {&notes->equations, &notes->conditions, &notes->definitions}) {
            for (std::size_t i = 0; i < std::min<std::size_t>(formulas->size(), 16); ++i)
                card["formulas"].push_back({{"text", (*formulas)[i].text}, {"mathml", (*formulas)[i].mathml}});
        }
        std::string values = fmt::format("{} from {:g} to {:g}", shape.variable, problem_->left(), problem_->right());
        for (const auto& [name, value] : notes->parameters)
            values += values.size() < 400 ? fmt::format(", {} = {:g}", name, value) : "";
        card["values"] = values + (subject_->reading.manufactured.empty()
                                       ? ""
                                       : ". Source terms are added to make the manufactured solution exact");
    } else {
        card["title"] = subject_->source->plugin()->info.summary;
    }
    constexpr std::size_t most_curves = 6;
    if (subject_->is_eigenproblem) {
        const bvplab::Spectrum& spectrum = true_spectrum().finer;
        card["complaint"] = true_spectrum().complaint;
        for (std::size_t i = 0; i < std::min({spectrum.eigenfunctions.size(), plan_->request.eigenvalues, most_curves});
             ++i) {
            card["solution"].push_back(
                curve_json(fmt::format("{}({}) = {:.6g}", shape.unknowns[0].name, i + 1, spectrum.eigenvalues[i]),
                           curve_of(spectrum.eigenfunctions[i], 0, 240)));
        }
        return card;
    }
    card["complaint"] = truth().complaint();
    const bvplab::Solution& solution = truth().finer_solution();
    for (std::size_t i = 0; i < std::min(shape.functions.size(), most_curves) && !solution.empty(); ++i) {
        card["solution"].push_back(
            curve_json(shape.functions[i].name,
                       curve_of(solution, i, std::clamp<std::size_t>(2 * solution.mesh().intervals(), 240, 1600))));
    }
    return card;
}

}  // namespace harness
