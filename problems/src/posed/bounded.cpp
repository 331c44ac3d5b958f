#include "posed/bounded.hpp"

#include <bvplab/internal/posed.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>

namespace bvplab {
namespace {

/// Shares of the length at which to look beside an end at 0. The nearest may underflow, as in 1 - cos(x).
constexpr std::array near_zero{0x1p-100, 0x1p-44, 0x1p-22};
/// Beside any other end rounding spoils the distance, so three values are extrapolated from this far, with an error
/// that is its cube.
constexpr double near_elsewhere = 0x1p-18;
constexpr double step_for_growth = 4;
/// Powers that differ by less than this are equal.
constexpr double power_margin = 0.02;
constexpr double exponent_margin = 1e-3;
/// Where a function of order 1 is to stop changing.
constexpr std::array far_away{1e30, 1e2};

/// How an equation grows towards an end.
struct Singularity {
    double distance = 0;  ///< With the sign of the way into the interval.
    double power = 0;     ///< Of the fastest coefficient.
    std::set<NodeId> leading{};
};

class Bounded {
public:
    Bounded(const Draft& draft, Lowering& lowering, Layout& layout)
        : draft_(&draft), graph_(&draft.graph()), lowering_(&lowering), layout_(&layout) {
        const auto [first, last] = finite_part(draft.model->shape.interval);
        length_ = std::exp2(std::round(std::log2(last > first ? last - first : std::max(1.0, std::abs(last)))));
    }

    NodeId condition_for(const Term& term) {
        const Layout::Station& station = layout_->station(term.point.at, term);
        const auto [function, derivative, unused] = (*graph_)[term.expression].operands;
        if (layout_->is_inner(station) || !graph_->value_of(station.at) ||
            derivative >= lowering_->written_order(function))
            throw term.error(
                "this can be said of a function, or a derivative below its order, at a singular or an infinite end.");
        if (std::isinf(station.start)) return at_infinity(function, derivative, station.start, term);

        std::vector<std::size_t> candidates;
        for (std::size_t d = 0; d < lowering_->written_order(function); ++d)
            candidates.push_back((*graph_)[lowering_->state_for(function, d)].operands[0]);
        for (std::size_t other = 0; other < draft_->differential_functions; ++other) candidates.push_back(other);
        for (const std::size_t candidate : candidates) {
            if (used_.contains({station.start, candidate})) continue;
            const Singularity found = examine(candidate, station);
            if (found.power < 1 - power_margin || (derivative == 0 && are_all_bounded(found, station.start))) continue;
            used_.emplace(station.start, candidate);
            return leading_terms(candidate, station.start, found);
        }
        if (used_.contains({station.start, function})) return by_symmetry(function, station.start, term);
        throw term.error(
            fmt::format("every solution is bounded at {} = {:g}, so this says nothing. Give a value or a slope there.",
                        draft_->model->shape.variable, station.start));
    }

private:
    [[nodiscard]] std::vector<NodeId> leaves_of(NodeId root) const {
        std::vector<NodeId> leaves = graph_->reachable(std::array{root});
        std::erase_if(leaves,
                      [&](NodeId id) { return (*graph_)[id].op != Op::state && (*graph_)[id].op != Op::unknown; });
        return leaves;
    }

    [[nodiscard]] NodeId at(NodeId root, double x) const {
        return graph_->substitute(std::array{root},
                                  [&](NodeId leaf) { return leaf == Graph::variable ? graph_->constant(x) : leaf; })[0];
    }

    [[nodiscard]] double coefficient(NodeId f, NodeId leaf, double x) const {
        return draft_->generic_value(partial_derivative(*graph_, f, leaf), x);
    }

    /// Its largest coefficient becomes about 1.
    [[nodiscard]] NodeId normalized(NodeId node) const {
        double largest = 0;
        for (const NodeId leaf : leaves_of(node)) largest = std::fmax(largest, std::abs(coefficient(node, leaf, 0)));
        return std::isnormal(largest) ? graph_->scale(1 / largest, node) : graph_->constant(NAN);
    }

    NodeId at_infinity(std::size_t function, std::size_t derivative, double end, const Term& term) {
        if (derivative + 1 < lowering_->written_order(function)) return lowering_->state_for(function, derivative + 1);
        const NodeId f = lowering_->f()[(*graph_)[lowering_->state_for(function, derivative)].operands[0]];
        for (const double distance : far_away) {
            const NodeId condition = normalized(at(f, std::copysign(distance * length_, end)));
            if (std::isfinite(draft_->generic_value(condition, 0))) return condition;
        }
        throw term.error("the equations do not show what a bounded solution tends to. Give its limit.");
    }

    [[nodiscard]] Singularity examine(std::size_t function, const Layout::Station& station) const {
        const NodeId f = lowering_->f()[function];
        const double direction = station.start == draft_->model->shape.interval.front() ? 1 : -1;
        for (const double share : near_zero) {
            Singularity found{direction * length_ * (station.start == 0 ? share : near_elsewhere)};
            std::map<NodeId, double> powers;
            bool is_finite = true;
            for (const NodeId leaf : leaves_of(f)) {
                const double near = coefficient(f, leaf, station.start + found.distance);
                const double power =
                    std::log(std::abs(near / coefficient(f, leaf, station.start + step_for_growth * found.distance))) /
                    std::log(step_for_growth);
                is_finite = is_finite && !std::isinf(near);
                if (std::isfinite(power)) found.power = std::max(found.power, powers[leaf] = power);
            }
            for (const auto& [leaf, power] : powers) {
                if (power > found.power - power_margin) found.leading.insert(leaf);
            }
            if (is_finite) return found;
        }
        return {};
    }

    /// From the roots of the indicial equation, for one equation of order 1 or 2.
    [[nodiscard]] bool are_all_bounded(const Singularity& found, double end) const {
        const std::size_t order = draft_->model->shape.functions[0].order;
        if (draft_->model->first_states.back() != order || order > 2 ||
            found.power > static_cast<double>(order) + power_margin)
            return false;
        const auto limit = [&](std::size_t d) {
            return std::pow(found.distance, order - d) *
                   coefficient(lowering_->f()[0], graph_->leaf(Op::state, 0, d), end + found.distance);
        };
        if (order == 1) return limit(0) > -exponent_margin;
        const double mean = (1 + limit(1)) / 2;
        const double spread = std::sqrt(std::complex(mean * mean + limit(0))).real();
        return mean - spread > -exponent_margin && mean + spread > 2 * exponent_margin && spread < 1 / exponent_margin;
    }

    /// The limit of t^power f. The other leaves get a value, so that the condition is not taken to read them.
    [[nodiscard]] NodeId leading_terms(std::size_t function, double end, const Singularity& found) const {
        const NodeId whole = lowering_->f()[function];
        const bool is_homogeneous = !draft_->source->eigenvalue.empty();
        const NodeId f = graph_->substitute(std::array{whole}, [&](NodeId leaf) {
            if (leaf == Graph::variable || found.leading.contains(leaf)) return leaf;
            return is_homogeneous || (*graph_)[whole].degree == Degree::affine
                       ? Graph::zero
                       : graph_->constant(draft_->generic_value(leaf, 0));
        })[0];
        const double power = std::round(found.power);
        if (end == 0) return normalized(at(f, found.distance));
        if (std::abs(found.power - power) > power_margin)
            return normalized(at(f, end + std::copysign(0x1p-44 * std::abs(end), found.distance)));
        NodeId limit = Graph::zero;
        for (const auto& [multiple, weight] : {std::pair{1.0, 3.0}, {2.0, -3.0}, {3.0, 1.0}})
            limit = graph_->add(
                limit, graph_->scale(weight * std::pow(multiple, power), at(f, end + multiple * found.distance)));
        return normalized(limit);
    }

    /// A second condition on one equation, as for a plate. If the equation is even about the axis, so are its smooth
    /// solutions.
    NodeId by_symmetry(std::size_t function, double end, const Term& term) {
        const std::size_t derivative = 3 + 2 * odd_derivatives_[{end, function}]++;
        const std::size_t order = draft_->model->shape.functions[function].order;
        const NodeId f = lowering_->f()[function];
        const NodeId mirrored = graph_->substitute(std::array{f}, [&](NodeId leaf) {
            return leaf == Graph::variable || ((*graph_)[leaf].op == Op::state && (*graph_)[leaf].operands[1] % 2 == 1)
                       ? graph_->negate(leaf)
                       : leaf;
        })[0];
        const double x = length_ / 3;
        const double ratio = draft_->generic_value(mirrored, x) / draft_->generic_value(f, x);
        if (end == 0 && derivative < order && std::abs(ratio - (order % 2 == 0 ? 1 : -1)) < 1e-12)
            return graph_->leaf(Op::state, function, derivative);
        throw term.error(
            "only one condition at this end follows from boundedness alone. Write the other out, such as a derivative "
            "that is zero.");
    }

    const Draft* draft_;
    Graph* graph_;
    Lowering* lowering_;
    Layout* layout_;
    double length_;
    std::set<std::pair<double, std::size_t>> used_;
    std::map<std::pair<double, std::size_t>, std::size_t> odd_derivatives_;
};

}  // namespace

std::vector<NodeId> conditions_for_bounded(const Draft& draft, Lowering& lowering, Layout& layout) {
    Bounded bounded(draft, lowering, layout);
    std::vector<NodeId> conditions;
    for (const NodeId leaf : draft.finite) conditions.push_back(bounded.condition_for(draft.terms()[leaf]));
    return conditions;
}

}  // namespace bvplab
