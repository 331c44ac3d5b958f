#include "checks/isolation.hpp"

#include "accuracy/difference.hpp"
#include "checks/verdicts.hpp"
#include "core/solution_algebra.hpp"
#include "discrete/probes.hpp"
#include "transforms/forced.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// The inverse of the sensitivity must exceed what the errors change in the linearized problem by this factor. For the
/// error of a nonlinear solution that is Kantorovich's condition.
constexpr double safety = 20;
/// Two responses that agree this well are not set by their meshes. By chance they would about once in a hundred times.
constexpr double agreement = 0.02;
/// Above the first noise rounding could set the responses, and chance must be ruled out by a second agreement. Above
/// the second, no answer is worth having.
constexpr double doubtful_noise = 1e-7;
constexpr double hopeless_noise = 1e-3;
/// Four halvings take even a method of order 2 from no digit to two.
constexpr std::size_t most_meshes = 5;
/// The Jacobian must be that of the mesh's own solution, whatever the tolerance.
constexpr double iteration_goal = 1e-10;

/// The solution on one mesh, and its linear response to a source.
struct Look : Outcome {
    Solution solution{}, response{};
    double noise = infinity;
};

double size_of_functions(const Problem& problem, const PerQuantity& values, const PerQuantity& scales) {
    return largest_ratio(without_derivatives(problem, values), scales);
}

/// `r` is the residual at `u`, where the equations have been linearized.
Look response_at(Run& run, Equations& equations, std::span<const double> u, std::span<const double> r,
                 const PerQuantity& sizes, const PerQuantity& scales) {
    const Problem& problem = equations.problem();
    std::vector<double> source(u.size());
    std::vector<double> response(u.size());
    const ForcedProblem forced(problem, scales);
    if (!Equations(run, run.methods.discretization(), forced, equations.mesh(), sizes, 0).residual(u, source))
        return {{Status::not_finite, "the equations overflow"}};
    for (std::size_t i = 0; i < u.size(); ++i) source[i] -= r[i];
    Look look{equations.solve(source, response)};
    if (!look.solved()) return look;
    look.response = equations.change_of_solution(u, response);
    const PerQuantity noise = modelled_noise(equations, response);
    look.noise = noise.empty() ? 0
                               : size_of_functions(problem, noise, scales) /
                                     size_of_functions(problem, magnitudes(problem, look.response), scales);
    return look;
}

Look look_on(Run& run, const Problem& problem, const Solution& start, const Mesh& mesh, const PerQuantity& scales) {
    const PerQuantity sizes = magnitudes(problem, start);
    Task task(run, run.methods.discretization(), problem, mesh, sizes, run.options->tolerance);
    const double goal = std::min(iteration_goal, iteration_share * run.options->tolerance);
    Outcome outcome = task.run(start, {.tolerance = goal, .trust = Trust::jacobian, .starts_solved = true});
    if (!outcome.solved()) return {std::move(outcome)};
    Solution solution = task.solution();
    const std::span<const double> u = task.values();
    std::vector<double> r(u.size());
    if (!problem.shape().linear || !task.equations().is_factored() || !task.residual(u, r))
        outcome = task.linearize(u, r);
    if (!outcome.solved()) return {std::move(outcome)};
    Look look = response_at(run, task.equations(), u, r, sizes, scales);
    if (look.solved()) look.solution = std::move(solution);
    return look;
}

Response response_after(const Problem& problem, const Look& before, const Look& last, const PerQuantity& scales) {
    if (!last.solved() || !before.solved()) return {infinity, last.noise};
    const Difference apart = difference(problem, last.response, before.response);
    return {size_of_functions(problem, apart.largest, scales) /
                size_of_functions(problem, magnitudes(problem, last.response), scales),
            last.noise};
}

class CloserLook {
public:
    CloserLook(Run& run, const Problem& problem, Attempt& found)
        : run_(&run), problem_(&problem), found_(&found), rounding_(found.accuracy.rounding) {}

    void take() {
        Mesh mesh = found_->solution.mesh();
        for (; responses_.size() < most_meshes && mesh.intervals() <= 2 * run_->max_intervals; mesh = mesh.halved()) {
            add_look(mesh);
            const Isolation verdict = judge_isolation(responses_);
            if (verdict == Isolation::not_isolated) return refuse();
            if (verdict == Isolation::isolated && (!found_->solved() || confirm_error())) return;
        }
        if (!found_->solved()) return;
        found_->end_with({Status::tolerance_not_met,
                          fmt::format("the tolerance {:g} could not be confirmed: the problem magnifies errors about "
                                      "{:.0e} times, and finer meshes, of up to {} intervals, do not agree",
                                      run_->options->tolerance, rounding_.sensitivity, mesh.intervals() / 2)},
                         true);
    }

private:
    void add_look(const Mesh& mesh) {
        const PerQuantity& scales = rounding_.scales_of_the_whole;
        before_ = std::move(last_);
        last_ = look_on(*run_, *problem_, before_.solved() ? before_.solution : found_->solution, mesh, scales);
        const Response& response = responses_.emplace_back(response_after(*problem_, before_, last_, scales));
        run_->note([&] {
            return fmt::format("on {} intervals the response to a source changes by {:.1e}, and rounding by {:.1e}",
                               mesh.intervals(), response.change, response.noise);
        });
    }

    /// Two solves on one mesh may share its bias, as where almost nothing holds a shock in place.
    bool confirm_error() {
        const auto error_of = [&](const Solution& solution) {
            return largest_ratio(difference(*problem_, last_.solution, solution).largest, rounding_.scales);
        };
        if (const double error = error_of(found_->solution); error <= run_->options->tolerance) {
            found_->accuracy.error = std::max(found_->accuracy.error, error);
            return true;
        }
        const double error = error_of(before_.solution);
        if (error > run_->options->tolerance) return false;
        found_->accuracy.error = error;
        found_->solution = std::move(last_.solution);
        return true;
    }

    void refuse() {
        // Where the equations jump, an iteration that fails is no evidence.
        if (problem_->shape().switches && last_.status == Status::not_converged) return found_->end_with(last_, false);
        found_->blame_problem(not_unique(std::string(found_->solved() ? "a solution was found, but its" : "the") +
                                         (responses_.back().noise > hopeless_noise
                                              ? " response to a small source is lost in rounding, on every mesh"
                                              : " response to a small source does not settle as the mesh is refined")));
    }

    Run* run_;
    const Problem* problem_;
    Attempt* found_;
    Rounding rounding_;
    Look before_, last_;
    std::vector<Response> responses_;
};

}  // namespace

/// The modes are resolved to the tolerance, and at the nodes, which set the eigenvalues, to about its square.
bool is_plainly_isolated(const Accuracy& accuracy, double tolerance, bool is_linear) {
    const double perturbation = std::max(tolerance * tolerance, is_linear ? 0 : accuracy.error);
    return accuracy.rounding.sensitivity < std::min(plain_sensitivity, 1 / (safety * perturbation));
}

Isolation judge_isolation(std::span<const Response> responses) {
    const auto agrees = [](const Response& response) {
        return response.change <= agreement && response.noise <= hopeless_noise;
    };
    const auto is_hopeless = [](const Response& response) { return response.noise > hopeless_noise; };
    if (responses.size() < 2) return Isolation::undecided;
    const Response& last = responses.back();
    const Response& before = responses[responses.size() - 2];
    if (agrees(last) && (last.noise <= doubtful_noise || agrees(before))) return Isolation::isolated;
    if (is_hopeless(last) && is_hopeless(before)) return Isolation::not_isolated;
    return responses.size() >= most_meshes && !agrees(last) ? Isolation::not_isolated : Isolation::undecided;
}

bool is_regular_at(Run& run, const Problem& problem, const Solution& guess, Mesh mesh, const PerQuantity& scales) {
    std::vector<Response> responses;
    for (Look before; responses.size() < most_meshes; mesh = mesh.halved()) {
        Equations equations(run, run.methods.discretization(), problem, mesh, scales, run.options->tolerance);
        std::vector<double> u(equations.system().size());
        std::vector<double> r(u.size());
        equations.system().start(guess, u);
        if (!equations.linearize(u, r).solved()) return false;
        Look last = response_at(run, equations, u, r, scales, scales);
        responses.push_back(response_after(problem, before, last, scales));
        if (const Isolation verdict = judge_isolation(responses); verdict != Isolation::undecided)
            return verdict == Isolation::isolated;
        before = std::move(last);
    }
    return false;
}

void look_closer(Run& run, const Problem& problem, Attempt& found) {
    const CheckingScope checking(run.meter.ledger());
    run.note([] { return "checking that the solution is isolated"; });
    CloserLook(run, problem, found).take();
}

}  // namespace bvplab
