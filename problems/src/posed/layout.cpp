#include "posed/layout.hpp"

#include <bvplab/internal/posed.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

/// A point that differs from a known one by this share of the largest, as 0.1 + 0.2 does from 0.3, is that point.
constexpr double rounding_share = 1e-15;
/// All seams together are this share of the interval, which leaves the places their digits.
constexpr double share_of_seams = 0.25;
/// Where the only finite point is 0, the problem's length is not known, and may be that of an atom in metres.
constexpr double length_unless_known = 1e-6;

}  // namespace

Layout::Layout(const Draft& draft) : draft_(&draft) {
    const std::vector<double>& interval = draft.model->shape.interval;
    for (std::size_t i = 0; i < interval.size(); ++i) {
        const NodeId at = draft.translator->interval()[i];
        stations_.emplace(interval[i], Station{at, interval[i], to_text(draft.source->interval[i].syntax)});
        if (!draft.graph().value_of(at)) unknown_.push_back(at);
        if (std::isfinite(interval[i])) size_ = std::max(size_, std::abs(interval[i]));
    }
}

Layout::Station& Layout::station(NodeId at, const Term& term) {
    const double x = draft_->at_start(at);
    const bool is_constant = draft_->graph().value_of(at).has_value();
    const double slack = rounding_share * (std::isinf(x) ? 0 : std::max(size_, std::abs(x)));
    auto near = stations_.contains(x) ? stations_.find(x) : stations_.lower_bound(x - slack);
    if (near != stations_.end() && near->first <= x + slack) {
        if (near->second.at == at || (is_constant && draft_->graph().value_of(near->second.at))) return near->second;
        throw term.error(
            fmt::format("this point starts at {}, where {} is too. Give the unknown another starting value, or name "
                        "the same point alike.",
                        x, near->second.name));
    }
    const double first = stations_.begin()->first;
    const double last = stations_.rbegin()->first;
    if (!(x > first && x < last)) {
        throw term.error(
            fmt::format("the point {} lies outside the interval from {} to {}{}.", x, first, last,
                        is_constant && unknown_.empty() ? "" : ", at the starting values of the unknowns"));
    }
    if (!is_constant) unknown_.push_back(at);
    size_ = std::max(size_, std::abs(x));
    const std::string name = is_constant                             ? fmt::format("{:g}", x)
                             : draft_->graph()[at].op == Op::unknown ? draft_->translator->leaf_name(at)
                                                                     : "the point of " + term.text;
    return stations_.emplace(x, Station{at, x, name}).first->second;
}

bool Layout::has_seams() const {
    return std::ranges::any_of(stations_, [](const auto& station) { return !station.second.jumping.empty(); });
}

void Layout::close() {
    std::vector<double> starts;
    for (const auto& station : stations_) starts.push_back(station.first);
    const auto [first, last] = finite_part(starts);
    const double length = last > first ? last - first : size_ > 0 ? size_ : length_unless_known;
    const double width = share_of_seams * length / static_cast<double>(stations_.size());
    double seams = 0;
    for (auto& [start, station] : stations_) {
        station.left = start + seams * width;
        seams += station.jumping.empty() ? 0 : 1;
        station.right = start + seams * width;
    }
}

std::vector<Layout::Station> Layout::stations() const {
    std::vector<Station> all;
    for (const auto& station : stations_) all.push_back(station.second);
    return all;
}

bool Layout::changes_sign_at_a_station(NodeId argument) const {
    Graph& graph = draft_->graph();
    const auto is_solution = [](const Node& leaf) { return leaf.op == Op::state || leaf.op == Op::term; };
    const auto is_variable = [](const Node& leaf) { return leaf.op == Op::variable; };
    if (degree_in(graph, argument, is_variable) != Degree::affine ||
        degree_in(graph, argument, is_solution) != Degree::none)
        return false;
    return std::ranges::any_of(stations_, [&](const auto& station) {
        return graph.substitute(std::array{argument}, [&](NodeId leaf) {
            return leaf == Graph::variable ? station.second.at : leaf;
        })[0] == Graph::zero;
    });
}

std::vector<NodeId> Layout::on_piece(std::span<const NodeId> roots, double x) const {
    if (unknown_.empty()) return {roots.begin(), roots.end()};
    Graph& graph = draft_->graph();
    return graph.rewrite(roots, [&](NodeId id, const std::array<NodeId, 3>& operands) -> std::optional<NodeId> {
        const Op op = graph[id].op;
        const bool compares = op == Op::less || op == Op::less_equal || op == Op::min || op == Op::max;
        if (!compares && op != Op::sign && op != Op::abs) return std::nullopt;
        const NodeId argument = compares ? graph.subtract(operands[0], operands[1]) : operands[0];
        if (!changes_sign_at_a_station(argument)) return std::nullopt;
        const bool is_below = draft_->generic_value(argument, x) < 0;
        if (op == Op::min || op == Op::max) return operands[is_below == (op == Op::min) ? 0 : 1];
        return compares ? graph.constant(is_below ? 1 : 0)
                        : graph.scale(is_below ? -1 : 1, op == Op::abs ? argument : Graph::one);
    });
}

NodeId Layout::at_station(NodeId root, const Station& station, int side) const {
    Graph& graph = draft_->graph();
    const bool is_first = station.start == stations_.begin()->first;
    const int direction = is_inner(station) ? (side < 0 ? -1 : 1) : is_first ? 1 : -1;
    const double beside =
        station.start + direction * 4 * rounding_share * std::max({size_, std::abs(station.start), 1e-280});
    const NodeId x =
        side != 0 && graph.value_of(station.at) && std::isfinite(station.start) ? graph.constant(beside) : station.at;
    const std::vector<NodeId> decided =
        std::isinf(station.start) ? std::vector{root} : on_piece(std::array{root}, beside);
    return graph.substitute(decided, [&](NodeId leaf) { return leaf == Graph::variable ? x : leaf; })[0];
}

}  // namespace bvplab
