#include "measure/truth.hpp"

#include "measure/curves.hpp"

#include <bvplab/internal/problem_notes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace harness {
namespace {

using bvplab::Problem;
using bvplab::ProblemNotes;
using bvplab::Solution;

/// Two answers this near are the same solution.
constexpr double same_solution = 1e-6;

// The ends and the 7 Gauss points of an interval, with their weights.
constexpr std::array fractions{0.0, 0.0254460438286207, 0.1292344072003028, 0.2970774243113014,
                               0.5, 0.7029225756886985, 0.8707655927996972, 0.9745539561713793,
                               1.0};
constexpr std::array weights{0.0,
                             0.0647424830844349,
                             0.1398526957446383,
                             0.1909150252525595,
                             0.2089795918367347,
                             0.1909150252525595,
                             0.1398526957446383,
                             0.0647424830844349,
                             0.0};

/// Of a very fine mesh, only every so many intervals are looked at.
std::size_t stride_for(const bvplab::Mesh& mesh) { return 1 + mesh.intervals() / 20000; }

std::vector<double> sample_points(const bvplab::Mesh& mesh) {
    std::vector<double> x;
    for (std::size_t i = 0; i < mesh.intervals(); i += stride_for(mesh)) {
        for (const double t : fractions) x.push_back(t == 1 ? mesh[i + 1] : mesh[i] + t * mesh.width(i));
    }
    return x;
}

double largest_finite(std::span<const double> values) {
    double largest = 0;
    for (const double value : values) largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    return largest;
}

double size_of(const Solution& solution, std::size_t function, std::size_t derivative) {
    double size = 0;
    for (const double x : sample_points(solution.mesh()))
        size = std::max(size, std::abs(solution(x, function, derivative)));
    return size;
}

double value_near(const Problem& problem, const Solution& solution, double x, std::size_t function,
                  std::size_t derivative) {
    const auto [left, right] = ends_of(problem, solution);
    return solution(std::clamp(x, left, right), function, derivative);
}

bool has_exact(const Problem& problem) {
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        if (problem.exact(function, {}, {})) return true;
    }
    const ProblemNotes* notes = notes_of(problem);
    return notes != nullptr && !notes->exact_unknowns.empty();
}

}  // namespace

Truth::Truth(const Problem& problem, const bvplab::Registry* registry) : problem_(&problem) {
    const ProblemNotes* notes = notes_of(problem);
    const bool can_substitute = notes != nullptr && notes->check_exact;
    if (registry != nullptr) solve_finely(*registry);
    if (can_substitute) complaint_ = notes->check_exact().value_or("");
    // What cannot be put into the equations is held against a solve.
    const auto disagrees = [&](const char* source, const char* name) {
        source_ = source;
        const double misfit = finer_.empty() ? 0 : error(finer_, finer_outputs_).value_or(TrueError()).largest;
        if (misfit <= std::max(same_solution, 100 * accuracy_)) return false;
        complaint_ = fmt::format("{} differs by a relative {:.1e} from a solve that is accurate to {:.0e}", name,
                                 misfit, accuracy_);
        return true;
    };
    if (has_exact(problem) && complaint_.empty() && (can_substitute || !disagrees("exact", "[exact]"))) {
        source_ = "exact";
        // A closed form may lose digits to cancellation.
        const double misfit = finer_.empty() ? NAN : error(finer_).value_or(TrueError()).largest;
        knows_slopes_ = misfit <= same_solution;
        accuracy_ = finer_.empty() || accuracy_ > 1e-12 ? 0 : std::min(misfit, 1e-10);
        return;
    }
    const bool has_references =
        notes != nullptr &&
        !(notes->reference_values.empty() && notes->reference_outputs.empty() && notes->reference_constants.empty());
    if (has_references) disagrees("reference", "[reference]");
    source_ = !finer_.empty() ? "finer-solve" : has_references ? "reference" : "";
    knows_slopes_ = !finer_.empty();
}

Truth::Truth(const Problem& problem, Solution on_bisected_mesh)
    : problem_(&problem), source_("double-mesh"), finer_(std::move(on_bisected_mesh)), knows_slopes_(true) {}

void Truth::solve_finely(const bvplab::Registry& registry) {
    for (const double tolerance : {1e-12, 1e-10, 1e-8}) {
        bvplab::Result result = solve(*problem_, {.tolerance = tolerance, .registry = &registry});
        if (result.solved()) {
            finer_ = std::move(result.solution);
            finer_outputs_ = std::move(result.outputs);
            accuracy_ = result.error_estimate;
        }
        if (result.status != bvplab::Status::tolerance_not_met) return;
    }
}

bool Truth::true_values(std::size_t function, std::span<const double> x, std::span<double> values) const {
    if (source_ == "exact") return problem_->exact(function, x, values);
    if (!is_from_solve()) return false;
    std::ranges::transform(x, values.begin(), [&](double at) { return finer_at(at, function); });
    return true;
}

double Truth::finer_at(double x, std::size_t function, std::size_t derivative) const {
    return value_near(*problem_, finer_, x, function, derivative);
}

double Truth::constant_error(const Solution& solution) const {
    std::map<std::size_t, double> known;
    if (const ProblemNotes* notes = notes_of(*problem_))
        known = source_ == "exact" ? notes->exact_unknowns : notes->reference_constants;
    for (std::size_t i = 0; is_from_solve() && i < finer_.unknowns().size(); ++i) known[i] = finer_.unknowns()[i];
    double largest = 0;
    for (const auto& [index, value] : known) {
        const double other = size_of(solution, 0, 0);
        const double scale = std::abs(value) > 1e-13 * other || other == 0 ? std::abs(value) : other;
        largest = worse(largest, std::abs(solution.unknowns()[index] - value) / (scale > 0 ? scale : 1));
    }
    return largest;
}

double Truth::reference_error(const Solution& solution, std::span<const bvplab::Output> outputs) const {
    double largest = constant_error(solution);
    const auto compare = [&](double value, double known, double size) {
        const double scale = std::max(std::abs(known), size);
        largest = worse(largest, std::abs(value - known) / (scale > 0 ? scale : 1));
    };
    for (const bvplab::ReferenceValue& known : notes_of(*problem_)->reference_values) {
        compare(value_near(*problem_, solution, known.x, known.function, known.derivative), known.value,
                size_of(solution, known.function, known.derivative));
    }
    for (const bvplab::ReferenceOutput& known : notes_of(*problem_)->reference_outputs) {
        const auto output = std::ranges::find(outputs, known.name, &bvplab::Output::name);
        if (output == outputs.end() || !output->message.empty()) continue;
        if (output->curve.empty()) {
            compare(output->value, known.value, 0);
        } else {
            compare(value_near(*problem_, output->curve, known.x, 0, 0), known.value, size_of(output->curve, 0, 0));
        }
    }
    return largest;
}

std::vector<double> Truth::error_at(const Solution& solution, std::span<const double> x) const {
    std::vector<std::pair<std::size_t, std::vector<double>>> known;
    double largest_size = 0;
    for (std::size_t function = 0; function < problem_->function_count(); ++function) {
        std::vector<double> values(x.size());
        if (!true_values(function, x, values)) continue;
        largest_size = std::max(largest_size, largest_finite(values));
        known.emplace_back(function, std::move(values));
    }
    std::vector<double> errors(known.empty() ? 0 : x.size());
    for (const auto& [function, values] : known) {
        const double size = largest_finite(values);
        const bool is_zero = size <= (source_ == "exact" ? 0 : 1e-14 * largest_size);
        const double scale = !is_zero ? size : largest_size > 0 ? largest_size : 1;
        for (std::size_t i = 0; i < x.size(); ++i) {
            // A closed form such as sin(x) / x has no value at its singular end.
            if (std::isfinite(values[i]))
                errors[i] = worse(errors[i], std::abs(solution(x[i], function) - values[i]) / scale);
        }
    }
    return errors;
}

std::optional<TrueError> Truth::error(const Solution& solution, std::span<const bvplab::Output> outputs) const {
    if (source_.empty()) return std::nullopt;
    if (source_ == "reference") return TrueError{reference_error(solution, outputs)};
    const bvplab::Mesh& mesh = solution.mesh();
    const std::vector<double> errors = error_at(solution, sample_points(mesh));
    const double constants = constant_error(solution);
    if (errors.empty()) return TrueError{constants};
    TrueError result{constants, constants, 0};
    double length = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
        const double weight = weights.at(i % weights.size()) * mesh.width(i / weights.size() * stride_for(mesh));
        result.largest = std::max(result.largest, errors[i]);
        if (weight == 0) result.at_nodes = std::max(result.at_nodes, errors[i]);
        result.l2 += weight * errors[i] * errors[i];
        length += weight;
    }
    result.l2 = std::sqrt(result.l2 / length);
    return result;
}

}  // namespace harness
