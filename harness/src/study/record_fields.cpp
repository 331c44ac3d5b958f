#include "study/record_fields.hpp"

#include "measure/absolute_errors.hpp"
#include "measure/curves.hpp"

#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// Enough to show a layer at either end.
constexpr int digits_of_a_place = 12;
/// Only a very slow iteration has more.
constexpr std::size_t most_residuals = 20000;

Json method_fields(const bvplab::MethodNames& method, int order) {
    Json fields{{"declared_order", method.rates.is_exponential ? Json() : Json(order)}};
    if (!method.description.empty()) fields["description"] = method.description;
    if (method.rates.is_exponential) fields["declared_exponential"] = true;
    if (method.rates.logarithm_power > 0) fields["declared_logarithm"] = method.rates.logarithm_power;
    return fields;
}

Json absolute_error_fields(const bvplab::Problem& problem, const Truth& truth, const bvplab::Solution& solution) {
    Json all = Json::object();
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        if (const auto errors = absolute_errors(truth, solution, function)) {
            all[problem.shape().functions[function].name] = {
                {"nodes", errors->at_nodes}, {"max", errors->largest}, {"l2", errors->l2}, {"h1", errors->h1}};
        }
    }
    return all;
}

}  // namespace

double rounded(double value, int digits) {
    return bvplab::parse_number(fmt::format("{:.{}g}", value, digits)).value_or(NAN);
}

Json work_fields(const bvplab::Work& work, const bvplab::Checking& checking) {
    const bvplab::Work own = work - checking.work;
    Json fields{{"iterations", own.iterations},
                {"factorizations", own.factorizations},
                {"meshes", own.meshes},
                {"evaluations", own.evaluations},
                {"jacobian_evaluations", own.jacobian_evaluations},
                {"checking_evaluations", checking.work.evaluations}};
    if (own.linear_iterations > 0) fields["linear_iterations"] = own.linear_iterations;
    return fields;
}

Json solution_fields(const bvplab::Problem& problem, const Truth& truth, const bvplab::Result& result) {
    const TrueError error = truth.error(result.solution, result.outputs).value_or(TrueError{NAN});
    const double rounding = epsilon * std::max(200.0, std::isnan(result.conditioning) ? 0 : 20 * result.conditioning);
    Json fields{{"intervals", result.solution.mesh().intervals()},
                {"error", error.largest},
                {"error_nodes", error.at_nodes},
                {"error_l2", error.l2},
                {"error_source", truth.source().empty() ? Json() : Json(truth.source())},
                {"error_floor", rounded(std::max(rounding, 5 * truth.accuracy()), 2)},
                {"error_estimate", result.error_estimate}};
    if (Json errors = absolute_error_fields(problem, truth, result.solution); !errors.empty())
        fields["absolute_errors"] = std::move(errors);
    for (const bvplab::Output& output : result.outputs) {
        if (output.kind == bvplab::Output::Kind::number) fields["outputs"][output.name] = output.value;
    }
    fields.update(method_fields(result.method, result.method.order.between_nodes));
    if (!result.method.rates.is_exponential) fields["declared_order_nodes"] = result.method.order.at_nodes;
    if (result.method.rates.derivative_order > 0)
        fields["declared_order_derivatives"] = result.method.rates.derivative_order;
    for (std::size_t i = 0; i < std::min(result.residuals.size(), most_residuals); ++i)
        fields["residuals"].push_back(rounded(result.residuals[i], 4));
    return fields;
}

Json spectrum_fields(const TrueSpectrum& truth, const bvplab::Spectrum& spectrum) {
    double error = NAN;
    for (std::size_t i = 0; i < spectrum.eigenvalues.size(); ++i) {
        if (!std::isnan(truth.values[i]))
            error = worse(std::isnan(error) ? 0 : error, truth.error(i, spectrum.eigenvalues[i]));
    }
    Json fields{{"intervals", spectrum.intervals},
                {"error", error},
                {"error_source", truth.source.empty() ? Json() : Json(truth.source)},
                {"error_floor", rounded(std::max(2e-12, 5 * truth.accuracy), 2)},
                {"eigenvalues", spectrum.eigenvalues}};
    fields.update(method_fields(spectrum.method, spectrum.method.order.at_nodes));
    return fields;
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

Json own_curve(const bvplab::Solution& solution) {
    constexpr std::size_t points = 256;
    const bvplab::Mesh& mesh = solution.mesh();
    if (mesh.intervals() > points) return curve_json("", curve_of(solution, 0, 2 * points));
    const std::size_t parts = solution.series(0, 0).size() <= 2 ? 2 : 1 + points / mesh.intervals();
    std::vector<reports::Point> drawn;
    for (std::size_t i = 0; i <= mesh.intervals() * parts; ++i) {
        const double x = i % parts == 0
                             ? mesh[i / parts]
                             : mesh.point(i / parts, static_cast<double>(i % parts) / static_cast<double>(parts));
        drawn.push_back({x, solution(x)});
    }
    Json curve = curve_json("", drawn);
    for (const double node : mesh.nodes()) curve["mesh"].push_back(rounded(node, digits_of_a_place));
    return curve;
}

Json curve_json(const std::string& name, const std::vector<reports::Point>& points) {
    Json curve{{"name", name}, {"x", Json::array()}, {"y", Json::array()}};
    for (const reports::Point& point : points) {
        curve["x"].push_back(rounded(point.x, digits_of_a_place));
        curve["y"].push_back(rounded(point.y, 7));
    }
    return curve;
}

}  // namespace harness
