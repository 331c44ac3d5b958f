#include "graph/moving_features.hpp"

#include "graph/curve_search.hpp"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

using Shape = Trigger::Shape;

constexpr std::size_t most_intervals = 1000;
constexpr std::size_t work_limit_per_iterate = 10'000'000;

/// Whether the samples of an argument leave room for something between them.
bool may_hide(Trigger trigger, std::span<const double> u) {
    if (trigger.is_switch()) return true;
    const auto depth = [&](std::size_t i) { return trigger.shape == Shape::peak ? -u[i] : std::abs(u[i]); };
    for (std::size_t i = 0; i < u.size(); ++i) {
        const auto [lower, higher] =
            std::minmax({depth(i - std::min<std::size_t>(i, 1)), depth(std::min(i + 1, u.size() - 1))});
        if (depth(i) <= lower && higher > (trigger.shape == Shape::pole ? 3 * depth(i) : depth(i) + 3)) return true;
    }
    return false;
}

}  // namespace

MovingFeatures::MovingFeatures(Graph& graph, std::span<const NodeId> roots, std::span<const NodeId> inputs) {
    std::vector<NodeId> arguments;
    for (const Trigger trigger : triggers_of(graph, roots)) {
        if (graph[trigger.argument].degree == Degree::none || trigger.shape > Shape::pole) continue;
        triggers_.push_back(trigger);
        arguments.push_back(trigger.argument);
    }
    arguments_ = Program(graph, inputs, arguments);
}

bool MovingFeatures::has_switches() const { return std::ranges::any_of(triggers_, &Trigger::is_switch); }

std::vector<Feature> MovingFeatures::along(const Solution& solution) const {
    if (triggers_.empty()) return {};
    const Mesh& mesh = solution.mesh();
    const std::size_t stride = 1 + mesh.intervals() / most_intervals;
    const std::size_t count = (mesh.intervals() + stride - 1) / stride + 2;
    std::vector<double> work(count * (1 + solution.state_count() + triggers_.size()));
    const std::span<double> x(work.data(), count);
    const std::span<double> z(&work[count], count * solution.state_count());
    for (std::size_t i = 1; i + 1 < count; ++i) x[i] = mesh.point((i - 1) * stride, 0.5);
    x[0] = mesh[0];
    x[count - 1] = mesh.nodes().back();
    solution.states(x, z);

    boost::container::small_vector<const double*, 16> inputs;
    for (const double& unknown : solution.unknowns()) inputs.push_back(&unknown);
    for (std::size_t state = 0; state < solution.state_count(); ++state) inputs.push_back(&z[state * count]);
    inputs.push_back(x.data());
    boost::container::small_vector<double*, 16> rows;
    for (std::size_t i = 0; i < triggers_.size(); ++i) rows.push_back(&work[count + z.size() + i * count]);
    BatchRunner().run(arguments_, count, inputs.data(), solution.unknowns().size(), rows.data());

    std::vector<Feature> found;
    std::size_t spent = 0;
    for (std::size_t i = 0; i < triggers_.size() && spent < work_limit_per_iterate; ++i) {
        const std::span<const double> u(rows[i], count);
        if (!may_hide(triggers_[i], u)) continue;
        // Where the solution rests on a switch, its errors cross that again and again.
        const auto [least, most] = std::minmax_element(u.begin(), u.end());
        search(i, solution, x, triggers_[i].shape == Shape::sign ? 1e-9 * (*most - *least) : 0, spent, found);
    }
    return found;
}

void MovingFeatures::search(std::size_t index, const Solution& solution, std::span<const double> x, double noise,
                            std::size_t& work, std::vector<Feature>& found) const {
    std::vector<double> inputs(arguments_.input_count);
    std::vector<double> values(triggers_.size());
    std::ranges::copy(solution.unknowns(), inputs.begin());
    const auto curve = [&, cost = cost_of(arguments_) + 30 * inputs.size()](double at) {
        if ((work += cost) > work_limit_per_iterate) throw OutOfWork();
        inputs.back() = at;
        solution.states({&at, 1}, {&inputs[solution.unknowns().size()], solution.state_count()});
        arguments_.run(inputs, values);
        return std::abs(values[index]) < noise ? 0 : values[index];
    };
    try {
        for (const Feature& feature : search_curve(curve, triggers_[index], x)) {
            if (triggers_[index].is_switch() || feature.width > 1e-10 * (x.back() - x[0])) found.push_back(feature);
        }
    } catch (const OutOfWork&) {
        return;
    }
}

}  // namespace bvplab
