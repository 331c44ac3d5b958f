#include "posed/far_ends.hpp"

#include "checks/verdicts.hpp"
#include "core/solution_algebra.hpp"
#include "posed/answers.hpp"
#include "posed/extension.hpp"
#include "posed/reach.hpp"
#include "posed/sway.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Half of the tolerance goes to the mesh, and half to the ends.
constexpr double share_for_mesh = 0.5;
constexpr double share_for_tails = 1e-4;
constexpr double tightest_for_tails = 1e-11;
/// A change that does not fall, and is within this factor of the mesh's tolerance, may be the mesh's own.
constexpr double change_of_meshes = 30;
/// While the ends leave errors above the first of these, the mesh may leave the second.
constexpr double large_change = 1e-2;
constexpr double loose_tolerance = 1e-5;
/// Other first reaches, for when no solution is found within the usual one.
constexpr std::array first_factors{1.0, 0.375, 3.0};
/// Between near ends a nonlinear problem is closer to the polynomial that it starts from, and has fewer solutions.
constexpr std::array first_factors_without_guess{0.375, 1.0, 3.0};
constexpr int most_retreats = 3;
constexpr double factor_for_trend = 4;
/// Further out, the nodes beside an end could no longer resolve a layer of the first length.
constexpr double longest_reach = 1e24;
/// A solution that keeps oscillating needs intervals in proportion to the reach.
constexpr std::size_t most_restless_intervals = 4000;

class Mover {
public:
    Mover(const Posing& posing, const SolveOptions& options)
        : posing_(&posing),
          problem_(&posing.standard()),
          options_(&options),
          degrees_(degrees_by_conditions(*problem_)) {}

    FarSolution from(const Solution& start) {
        if (!begin(start)) return std::move(far_);
        while (true) {
            const bool was_settled = is_settled_;
            if (!move(next_factor(is_settled_ ? output_moves_ : moves_, options_->tolerance))) {
                if (was_settled) far_.stage = std::move(before_);
                return std::move(far_);
            }
            is_settled_ = far_.stage->tolerance() <= options_->tolerance &&
                          (was_settled || has_settled(moves_, options_->tolerance));
            if (is_settled_ && !was_settled) far_.settled = before_->found;
            if (is_settled_ && !was_settled && !is_unique()) return std::move(far_);
            const bool must_stop =
                growth_ > longest_reach || is_restless(moves_) ||
                (moves_.back().change > large_change &&
                 far_.stage->found.solution.mesh().intervals() > most_restless_intervals && moves_.size() > 2);
            if (is_settled_ && (!outputs_may_settle() || must_stop)) return std::move(far_);
            if (!must_stop) continue;
            far_.stage->found.blame_problem(is_restless(moves_) || moves_.back().change > large_change
                                                ? no_solution(unsettled())
                                                : Outcome{Status::not_converged, too_slow()});
            return std::move(far_);
        }
    }

private:
    [[nodiscard]] std::unique_ptr<Stage> solve_between(Ends ends, const Solution& start, bool is_rough) const {
        SolveOptions options = *options_;
        options.tolerance = std::max(mesh_share_ * options.tolerance, is_rough ? loose_tolerance : 0);
        // An integral over a long tail sums errors that are each far below the tolerance.
        if (is_settled_)
            options.tolerance =
                std::min(options.tolerance, std::max(share_for_tails * options.tolerance, tightest_for_tails));
        posing_->note(fmt::format("the interval is cut off at {}", places(ends)));
        return std::make_unique<Stage>(*posing_, ends, std::move(options), start);
    }

    [[nodiscard]] std::string places(Ends ends) const {
        std::string text;
        for (std::size_t side = 0; side < 2; ++side)
            text += !infinite_sides(*problem_).at(side)
                        ? ""
                        : (text.empty() ? "" : " and ") + problem_->place_name(ends.at(side), 3);
        return text;
    }

    bool begin(const Solution& start) {
        const Ends usual = start.empty() ? first_ends(*problem_, posing_->length())
                                         : Ends{start.mesh()[0], start.mesh().nodes().back()};
        const Ends least = least_ends(*problem_);
        const bool has_start = !start.empty() || problem_->shape().linear || problem_->guess(0, {}, {});
        for (const double factor : has_start ? first_factors : first_factors_without_guess) {
            const Ends ends = moved_out(*problem_, usual, factor);
            if (factor < 1 && (ends[0] > least[0] || ends[1] < least[1])) continue;
            std::unique_ptr<Stage> stage = solve_between(ends, factor == 1 ? start : Solution(), true);
            const bool is_over = stage->found.solved() || stage->found.status == Status::not_applicable;
            if (is_over || !far_.stage) far_.stage = std::move(stage);
            if (is_over || !start.empty()) break;
        }
        if (!far_.stage->found.solved()) return false;
        core_ = far_.stage->ends();
        note_ = far_.stage->found.message;
        first_ = far_.stage->found.solution;
        return true;
    }

    /// A move that loses the solution is taken back. Tails may put the start on the edge of the equations' domain, as
    /// with y^1.5, so the next try stretches the solution. Those after it go less far.
    bool move(double factor) {
        before_ = std::move(far_.stage);
        const Solution& nearer = before_->found.solution;
        const double last_change = moves_.empty() ? 0 : moves_.back().change;
        Settling settling;
        for (int retreat = 0;; ++retreat) {
            const Ends ends = moved_out(*problem_, before_->ends(), factor);
            far_.stage = solve_between(ends, stretches_ ? nearer : extended(*problem_, nearer, degrees_, ends),
                                       !is_settled_ && last_change > large_change);
            Attempt& found = far_.stage->found;
            if (found.solved()) {
                settling = compare_far_out(*problem_, nearer, found.solution,
                                           {infinite_sides(*problem_), core_, borrowed_scales(), options_->tolerance});
                // A note says that the start was given up, so this may be another solution.
                const bool is_same = found.message.empty() || settling.change < std::max(large_change, last_change);
                stretches_ = stretches_ != !found.message.empty();
                if (!is_same && retreat == most_retreats && note_.empty()) note_ = found.message;
                if (is_same || retreat == most_retreats) break;
            } else if (retreat == most_retreats || found.blames_problem) {
                explain_loss(found, ends, last_change);
                return false;
            } else {
                stretches_ = !stretches_;
            }
            if (retreat > 0) factor = std::sqrt(factor);
        }
        far_.stage->found.message = note_;
        if (!moves_.empty() && settling.change > last_change / 2 &&
            settling.change < change_of_meshes * far_.stage->tolerance())
            mesh_share_ = std::min(mesh_share_,
                                   std::max(mesh_share_ / change_of_meshes, tightest_for_tails / options_->tolerance));
        growth_ *= factor;
        moves_.push_back({factor, settling.change});
        worst_quantity_ = settling.worst_quantity;
        if (settling.change < large_change) degrees_ = settling.degrees;
        if (!is_settled_) far_.change = settling.change;
        posing_->note(fmt::format("that changes {} by a relative {:.1e}", problem_->quantity_name(worst_quantity_),
                                  settling.change));
        return true;
    }

    void explain_loss(Attempt& found, Ends ends, double last_change) const {
        found.message = last_change > large_change
                            ? no_solution(unsettled()).message + ". Further out, " + found.message
                            : fmt::format("with the infinite interval cut off at {}, {}", places(ends), found.message);
        if (found.status == Status::tolerance_not_met) found.status = Status::not_converged;
    }

    /// Those of the quantities that are measured against others.
    [[nodiscard]] PerQuantity borrowed_scales() const {
        PerQuantity scales = far_.stage->scales();
        const PerQuantity sizes = magnitudes(*problem_, far_.stage->found.solution);
        for (std::size_t i = 0; i < scales.size(); ++i) scales[i] = scales[i] > 2 * sizes[i] ? scales[i] : 0;
        return scales;
    }

    /// After a short move the sway may not yet show its trend, so a suspicion takes a longer one.
    bool is_unique() {
        const auto is_loose = [&] {
            return is_held_by_the_cut_alone(*problem_, *before_, *far_.stage, moves_.back().factor, core_);
        };
        if (!is_loose() || (move(factor_for_trend) && !is_loose())) return true;
        far_.stage->found.blame_problem(
            not_unique("a condition at infinity fixes nothing, since the solutions that it should exclude meet it as "
                       "well"));
        return false;
    }

    /// Compares the outputs of the last two stages. True if some still change, but less and less.
    bool outputs_may_settle() {
        far_.nearer = posing_->map_back(before_->found.solution);
        const Mesh first = posing_->map_back(first_).solution.mesh();
        far_.core = {first[0], first.nodes().back()};
        if (far_.nearer.outputs.empty()) return false;
        const std::vector<Gap> gaps = gaps_between(far_.nearer, posing_->map_back(far_.stage->found.solution));
        far_.restless_outputs.clear();
        last_gaps_.resize(far_.nearer.outputs.size(), infinity);
        double largest_falling = 0;
        for (std::size_t i = 0; i < last_gaps_.size(); ++i) {
            const Gap gap = gaps[posing_->problem->state_count() + i];
            const double before = std::exchange(last_gaps_[i], gap.apart);
            if (far_.nearer.outputs[i].kind != Output::Kind::number || !(gap.apart > options_->tolerance * gap.size))
                continue;
            far_.restless_outputs.push_back(i);
            if (gap.apart < before) largest_falling = std::max(largest_falling, gap.apart / gap.size);
        }
        output_moves_.push_back({moves_.back().factor, largest_falling});
        return posing_->follows_outputs && largest_falling > 0 && !is_restless(output_moves_);
    }

    [[nodiscard]] std::string too_slow() const {
        return fmt::format(
            "the solution approaches its limit too slowly for the tolerance: cutting the interval off as far out as {} "
            "still changes {} by a relative {:.1e}",
            places(before_->ends()), problem_->quantity_name(worst_quantity_), moves_.back().change);
    }

    [[nodiscard]] std::string unsettled() const {
        return fmt::format(
            "The solution does not settle at infinity: cutting the interval off as far out as {} still changes {} by a "
            "relative {:.1e}. It may oscillate, tend to another limit than a condition asks for, or grow otherwise "
            "than "
            "a polynomial",
            places(before_->ends()), problem_->quantity_name(worst_quantity_), moves_.back().change);
    }

    const Posing* posing_;
    const Problem* problem_;
    const SolveOptions* options_;
    FarSolution far_;
    std::unique_ptr<Stage> before_;
    Solution first_;
    Degrees degrees_;
    Ends core_{};
    std::vector<Move> moves_, output_moves_;
    std::vector<double> last_gaps_;
    std::string note_;
    std::size_t worst_quantity_ = 0;
    double growth_ = 1;
    double mesh_share_ = share_for_mesh;
    bool is_settled_ = false;
    bool stretches_ = false;
};

}  // namespace

FarSolution move_ends_out(const Posing& posing, const SolveOptions& options, const Solution& start) {
    FarSolution far = Mover(posing, options).from(start);
    if (far.stage->found.status == Status::no_solution && !options.discretization.empty()) {
        const CheckingScope checking(*posing.ledger);
        const SolveOptions usual = posing.default_options();
        if (Mover(posing, usual).from(start).stage->found.solved())
            static_cast<Outcome&>(far.stage->found) = {
                Status::not_converged, fmt::format("with {} the solution does not settle as the interval is extended "
                                                   "towards infinity, though it does with the default method",
                                                   options.discretization)};
    }
    if (far.stage->found.status == Status::singular && std::isinf(posing.problem->left()) &&
        std::isinf(posing.problem->right()))
        far.stage->found.message +=
            ". On the whole line a front or a pulse can slide, unless a condition such as a value at 0 pins it";
    return far;
}

void add_tails(const Posing& posing, const FarSolution& far, PosedAnswer& answer) {
    const SettlingMeasure measure{infinite_sides(*posing.problem), far.core, {}, posing.options->tolerance};
    const Degrees degrees = compare_far_out(*posing.problem, far.nearer.solution, answer.solution, measure).degrees;
    answer.solution = posing.has_fixed_mesh()
                          ? with_tails(*posing.problem, answer.solution, degrees)
                          : up_to_where_it_settles(*posing.problem, answer.solution, degrees, measure);
    const std::string cause = "it does not settle as the interval is extended towards infinity";
    for (const std::size_t i : far.restless_outputs) withdraw(answer.outputs[i], cause);
    for (std::size_t i = 0; i < answer.outputs.size(); ++i) {
        Solution& curve = answer.outputs[i].curve;
        if (curve.empty() || far.nearer.outputs[i].curve.empty()) continue;
        const Settling settling = compare_far_out(curve_outline(), far.nearer.outputs[i].curve, curve, measure);
        curve = with_tails(curve_outline(), curve, settling.degrees);
        if (!posing.has_fixed_mesh() && settling.change > measure.tolerance) withdraw(answer.outputs[i], cause);
    }
}

}  // namespace bvplab
