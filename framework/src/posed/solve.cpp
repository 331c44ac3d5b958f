// The order of a solve for a problem that is not in standard form.
#include "posed/solve.hpp"

#include "core/solution_algebra.hpp"
#include "posed/derived.hpp"
#include "posed/far_ends.hpp"
#include "posed/reach.hpp"
#include "search/continuation.hpp"
#include "search/result.hpp"

namespace bvplab {
namespace {

Solution users_start(const Posing& posing) {
    const Solution* earlier = posing.options->start;
    if (earlier == nullptr) return {};
    if (earlier->empty() || earlier->state_count() != posing.problem->state_count())
        throw InputError("the solution to start from is empty, or its functions have other orders than the problem's");
    if (posing.posed() == nullptr && !has_infinite_end(*posing.problem)) return *earlier;
    const CutProblem cut(posing.standard(), usual_ends(posing));
    if (posing.posed() != nullptr) return posing.posed()->map_forward(*earlier, cut);
    constexpr std::size_t intervals = 64;
    Solution wide = *earlier;
    const Mesh& mesh = wide.mesh();
    if (mesh[0] > cut.left() || mesh.nodes().back() < cut.right())
        wide = with_tails(
            cut, wide,
            {std::vector<std::size_t>(cut.function_count()), std::vector<std::size_t>(cut.function_count())});
    return resampled(cut, wide, Mesh::uniform(cut, intervals));
}

/// A fixed mesh lies between the ends that the default methods find to be far enough.
FarSolution solve_standard_form(const Posing& posing, const Solution& start) {
    const Problem& standard = posing.standard();
    const SolveOptions options = posing.options_at(posing.options->tolerance);
    if (!has_infinite_end(standard)) return {std::make_unique<Stage>(posing, usual_ends(posing), options, start)};
    if (!posing.has_fixed_mesh()) return move_ends_out(posing, options, start);
    FarSolution far;
    {
        const CheckingScope checking(*posing.ledger);
        far = move_ends_out(posing, posing.default_options(), start);
    }
    Ends ends = far.stage->ends();
    if (!options.nodes.empty()) ends = {options.nodes.front(), options.nodes.back()};
    if (far.stage->found.solved())
        far.stage = std::make_unique<Stage>(posing, ends, options, Solution(far.stage->found.solution));
    return far;
}

Outcome verdict_of(const PosedProblem& posed, const Solution& solution) {
    std::string disorder = posed.disorder(solution.unknowns());
    return disorder.empty() ? posed.judge(solution) : Outcome{Status::not_converged, std::move(disorder)};
}

Result solve_once(const Posing& posing, const Solution& start, StandardSolve* kept) {
    FarSolution far = solve_standard_form(posing, start);
    const auto has_solution = [&] {
        return far.stage->found.solved() || far.stage->found.status == Status::tolerance_not_met;
    };
    const PosedProblem* posed = posing.posed();
    if (posed != nullptr && has_solution()) {
        if (Outcome verdict = verdict_of(*posed, far.stage->found.solution); !verdict.solved())
            far.stage->found.blame_problem(std::move(verdict));
    } else if (posed != nullptr && far.stage->found.status != Status::not_applicable) {
        far.stage->found.message += posed->suspicion();
    }
    if (kept != nullptr && far.stage->found.solved())
        *kept = standard_solve(far.settled.solved() && !posing.has_fixed_mesh() ? far.settled : far.stage->found);
    PosedAnswer answer;
    if (has_solution()) {
        const bool needs_confirming = posed != nullptr && far.stage->found.solved() && !posing.has_fixed_mesh();
        answer = needs_confirming ? confirmed_answer(posing, far.stage) : posing.map_back(far.stage->found.solution);
        if (!far.nearer.solution.empty()) add_tails(posing, far, answer);
    }
    Result result = result_of(far.stage->run(), std::move(far.stage->found));
    result.solution = std::move(answer.solution);
    result.outputs = std::move(answer.outputs);
    if (!posing.has_fixed_mesh()) result.error_estimate = std::max(result.error_estimate, far.change);
    for (const Output& output : result.outputs) {
        if (result.solved() && !output.message.empty())
            result.message += (result.message.empty() ? "the output " : "; the output ") + output.name +
                              " has no value, since " + output.message;
    }
    return result;
}

}  // namespace

StandardSolve standard_solve(const Attempt& found) {
    return {found.solution, found.mesh, found.accuracy.rounding.scales, found.errors};
}

Ends usual_ends(const Posing& posing) {
    const Problem& standard = posing.standard();
    return has_infinite_end(standard) ? first_ends(standard, posing.length()) : Ends{standard.left(), standard.right()};
}

/// An iteration may need to pass through points that are out of order, or need to be kept from that. And an output
/// that settles slowly may lead the ends further out than the solution itself can be confirmed.
Result solve_from(Posing posing, const Solution& start, StandardSolve* kept) {
    Result result = solve_once(posing, start, kept);
    posing.keeps_order = result.status == Status::not_converged && has_unknown_points(*posing.problem);
    posing.follows_outputs =
        result.status != Status::tolerance_not_met || result.outputs.empty() || !has_infinite_end(*posing.problem);
    if (!posing.keeps_order && posing.follows_outputs) return result;
    Result second = solve_once(posing, start, kept);
    return std::move(second.solved() ? second : result);
}

Result solve_as_posed(const Problem& problem, const SolveOptions& options, Ledger& ledger, StandardSolve* kept) {
    const Posing posing{&problem, &options, &ledger};
    return solve_from(posing, users_start(posing), kept);
}

Result continue_as_posed(const Family& family, double from, double to, const SolveOptions& options, Ledger& ledger) {
    const std::unique_ptr<Problem> target = family(to);
    const Posing posing{target.get(), &options, &ledger};
    const std::unique_ptr<Problem> first = family(from);
    // The ends stay where they are on the way, so they should suit both ends of it.
    Ends ends = usual_ends(posing);
    const Ends other = usual_ends({first.get(), &options, &ledger});
    ends = {std::min(ends[0], other[0]), std::max(ends[1], other[1])};
    const CutProblem cut(posing.standard(), ends);
    const Family members = [&](double value) { return std::make_unique<CutProblem>(family(value), ends); };
    const SolveOptions own = posing.options_at(options.tolerance);
    Run run(cut, own, ledger);
    Attempt found{run.choose_method(cut)};
    if (found.solved()) found = continue_to(run, members, cut, from, to);
    if (found.solved()) return solve_from(posing, found.solution);
    Result result = result_of(run, std::move(found));
    result.solution = {};
    return result;
}

}  // namespace bvplab
