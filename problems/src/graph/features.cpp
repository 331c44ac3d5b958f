#include "graph/features.hpp"

#include "graph/curve_search.hpp"
#include "graph/root_finding.hpp"
#include "limits.hpp"

#include <bvplab/internal/posed.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bvplab {
namespace {

constexpr std::size_t samples = 512;
constexpr std::size_t most_features = 4000;
constexpr std::size_t work_limit = 30'000'000;

class Search {
public:
    Search(Graph& graph, double left, double right) : graph_(&graph), left_(left), right_(right) {}

    std::vector<Feature> run(std::span<const NodeId> roots) {
        for (const Trigger trigger : triggers_of(*graph_, roots)) {
            add(trigger);
            if (found_.size() > most_features) throw OutOfWork();
        }
        for (const NodeId id : graph_->reachable(roots)) {
            if ((*graph_)[id].op == Op::table && (*graph_)[id].degree == Degree::none && (*graph_)[id].open == 0)
                add_knots((*graph_)[id]);
        }
        const auto key = [](const Feature& feature) {
            return std::tuple(feature.x, feature.width, !feature.is_singular);
        };
        std::ranges::sort(found_, {}, key);
        const auto are_same = [](Feature a, Feature b) { return a.x == b.x && a.width == b.width; };
        found_.erase(std::unique(found_.begin(), found_.end(), are_same), found_.end());
        return found_;
    }

private:
    /// Even samples, and the features so far.
    [[nodiscard]] std::vector<double> sample_points() const {
        std::vector<double> x{right_};
        for (std::size_t i = 0; i < samples; ++i)
            x.push_back(left_ + (right_ - left_) * static_cast<double>(i) / samples);
        for (std::size_t i = 0; i < std::min(found_.size(), samples); ++i) x.push_back(found_[i].x);
        std::ranges::sort(x);
        x.erase(std::unique(x.begin(), x.end()), x.end());
        return x;
    }

    /// Of a table in the variable, whose argument is taken to be monotone between the samples.
    void add_knots(const Node& node) {
        const std::span<const double> knots = graph_->table(node.operands[0])->knots();
        const Program program(*graph_, std::array{Graph::variable}, std::array{node.operands[1]});
        const auto argument = [&](double x) {
            double value = 0;
            program.run({&x, 1}, {&value, 1});
            return value;
        };
        for (std::size_t i = 0; i < samples; ++i) {
            const double from = std::lerp(left_, right_, static_cast<double>(i) / samples);
            const double to = std::lerp(left_, right_, static_cast<double>(i + 1) / samples);
            const auto [low, high] = std::minmax({argument(from), argument(to)});
            for (auto knot = std::ranges::upper_bound(knots, low); knot != knots.end() && *knot <= high; ++knot) {
                const auto miss = [&](double x) { return argument(x) - *knot; };
                const double x = node.operands[1] == Graph::variable ? *knot : sign_change(miss, from, to);
                if (x > left_ && x < right_) found_.push_back({x});
            }
            if (found_.size() > most_features + 2 * limits::table_rows) throw OutOfWork();
        }
    }

    void add(Trigger trigger) {
        const Node argument = (*graph_)[trigger.argument];
        const bool has_states = argument.degree != Degree::none;
        if (has_states && trigger.is_switch()) {
            // The solution decides where this switches. Next to an end no neighbouring interval would show it.
            if (std::exchange(has_graded_ends_, true)) return;
            for (const double end : {left_, right_}) found_.push_back({end, 1e-7 * (right_ - left_)});
            return;
        }
        if (!argument.has_variable) return;
        const NodeId at_fixed_state = graph_->substitute(std::array{trigger.argument}, [&](NodeId leaf) {
            return leaf == Graph::variable ? leaf : graph_->constant(0.7);
        })[0];
        const Program program(*graph_, std::array{Graph::variable}, std::array{at_fixed_state});
        const auto curve = [&, cost = cost_of(program)](double x) {
            if ((work_ += cost) > work_limit) throw OutOfWork();
            double value = 0;
            program.run({&x, 1}, {&value, 1});
            return value;
        };
        for (const Feature& feature : search_curve(curve, trigger, sample_points(), has_states)) {
            const bool is_at_end = feature.x == left_ || feature.x == right_;
            if (!has_states || !feature.is_singular || is_at_end) found_.push_back(feature);
        }
    }

    Graph* graph_;
    double left_, right_;
    std::size_t work_ = 0;
    bool has_graded_ends_ = false;
    std::vector<Feature> found_;
};

}  // namespace

std::optional<std::vector<Feature>> find_features(Graph& graph, std::span<const NodeId> roots, double left,
                                                  double right) {
    try {
        return Search(graph, left, right).run(roots);
    } catch (const OutOfWork&) {
        return std::nullopt;
    }
}

std::optional<std::vector<Feature>> find_features(Graph& graph, std::span<const NodeId> roots,
                                                  std::span<const double> interval) {
    const auto search = [&](double from, double to) { return find_features(graph, roots, from, to); };
    if (std::isfinite(interval.back() - interval.front())) return search(interval.front(), interval.back());
    constexpr std::array reaches{0x1p-28, 0x1p-20, 0x1p-12, 0x1p-4, 0x1p4, 0x1p12, 0x1p20, 0x1p28, 0x1p36};
    return features_in_windows(interval, reaches, search);
}

bool is_continuous(Graph& graph, NodeId node, std::span<const double> interval) {
    if (graph[node].degree != Degree::none) return false;
    graph.spend(20000);
    const double left = interval.front();
    const double right = interval.back();
    const auto features = find_features(graph, std::array{node}, interval);
    if (!features) return false;
    const Program program(graph, std::array{Graph::variable}, std::array{node});
    const auto change = [&](double x, double step) {
        std::array<double, 2> values{};
        program.run(std::array{std::max(left, x - step)}, {values.data(), 1});
        program.run(std::array{std::min(right, x + step)}, {&values[1], 1});
        return std::pair(std::abs(values[1] - values[0]), std::abs(values[0]));
    };
    return std::ranges::all_of(*features, [&](const Feature& feature) {
        const double step = 1e-14 * std::max(std::isinf(right - left) ? 1e-12 : right - left, std::abs(feature.x));
        if (feature.width > 0 || feature.x - step <= left || feature.x + step >= right) return true;
        const auto [near, size] = change(feature.x, step);
        return near <= 1e-3 * change(feature.x, 1e6 * step).first + 1e-13 * size;
    });
}

}  // namespace bvplab
