// Meshes that are fine at an end. Each is a rule for the left end of [0, 1]. The right end gets its mirror image, and
// with both, each half of the interval gets half of the intervals.
#include "layers.hpp"

#include <bvplab/plugin.hpp>

#include <boost/math/tools/roots.hpp>

#include <cmath>

namespace layer_adapted {
namespace {

using bvplab::Problem;

/// What a rule has to place.
struct Stretch {
    double intervals;
    double in_layer;  ///< Half of them, rounded down.
    double total;     ///< The N of the whole mesh.
    double scale;     ///< sigma times the layer's width, over the stretch's length.
};

/// Node i of a stretch.
using Rule = std::function<double(double i)>;

Rule equal(const Stretch& stretch) {
    return [=](double i) { return i / stretch.intervals; };
}

/// `layer` holds up to the transition point tau = scale ln N. The intervals beyond are equal.
Rule with_transition(const Stretch& stretch, const Rule& layer) {
    const double tau = stretch.scale * std::log(stretch.total);
    if (tau >= 0.5 || stretch.in_layer == 0) return equal(stretch);
    return [=](double i) {
        return i < stretch.in_layer
                   ? layer(i / stretch.in_layer)
                   : std::lerp(tau, 1.0, (i - stretch.in_layer) / (stretch.intervals - stretch.in_layer));
    };
}

Rule shishkin(const Stretch& stretch) {
    return with_transition(stretch, [=](double t) { return t * stretch.scale * std::log(stretch.total); });
}

Rule bakhvalov_shishkin(const Stretch& stretch) {
    return with_transition(stretch,
                           [=](double t) { return -stretch.scale * std::log1p(-t * (1 - 1 / stretch.total)); });
}

/// -scale ln(1 - t / q), up to the point t = q - gap whose tangent passes through (1, 1), and then that tangent.
Rule bakhvalov(const Stretch& stretch) {
    constexpr double q = 0.5;
    const double a = stretch.scale;
    if (a >= q) return equal(stretch);
    const auto miss = [=](double gap) { return a * (1 - q + gap) - gap * (1 + a * std::log(gap / q)); };
    const double gap =
        boost::math::tools::bisect(miss, a * (1 - q), q, boost::math::tools::eps_tolerance<double>()).first;
    return [=](double i) {
        const double t = i / stretch.intervals;
        return q - t >= gap ? -a * std::log1p(-t / q) : -a * std::log(gap / q) + a * (t - q + gap) / gap;
    };
}

/// `rule_for` gets the stretch at each end that has a finite width.
std::vector<double> place(const Problem& problem, std::size_t intervals, Widths widths,
                          const std::function<Rule(const Stretch&)>& rule_for) {
    const bool has_both = std::isfinite(widths.left) && std::isfinite(widths.right) && intervals > 1;
    const std::size_t on_right = has_both ? intervals / 2 : std::isfinite(widths.right) ? intervals : 0;
    const double length = (problem.right() - problem.left()) / (has_both ? 2 : 1);
    std::vector<double> x(intervals + 1);
    for (const bool is_right : {false, true}) {
        const std::size_t count = is_right ? on_right : intervals - on_right;
        if (count == 0) continue;
        const auto real = static_cast<double>(count);
        const Rule rule = rule_for({real, std::floor(real / 2), static_cast<double>(intervals),
                                    (is_right ? widths.right : widths.left) / length});
        for (std::size_t i = 0; i <= count; ++i) {
            const double distance = length * (i == count ? 1 : rule(static_cast<double>(i)));
            x[is_right ? intervals - i : i] = is_right ? problem.right() - distance : problem.left() + distance;
        }
    }
    return x;
}

Widths on_side(const std::string& side, Widths widths) {
    return {side == "right" ? HUGE_VAL : widths.left, side == "left" ? HUGE_VAL : widths.right};
}

class Graded final : public bvplab::MeshFamily {
public:
    explicit Graded(const bvplab::Options& options) : power_(options.real("power")), side_(options.text("side")) {}

    [[nodiscard]] std::vector<double> nodes(const Problem& problem, std::size_t intervals) const override {
        return place(problem, intervals, on_side(side_, {1, 1}), [&](const Stretch& stretch) -> Rule {
            return [power = power_, stretch](double i) { return std::pow(i / stretch.intervals, power); };
        });
    }

private:
    double power_;
    std::string side_;
};

template <Rule (*rule)(const Stretch&), bool is_logarithmic>
class LayerMesh final : public bvplab::MeshFamily {
public:
    explicit LayerMesh(const bvplab::Options& options)
        : width_(options.real("width")), sigma_(options.real("sigma")), side_(options.text("side")) {}

    [[nodiscard]] std::optional<std::string> why_not(const Problem& problem, std::size_t /*intervals*/) const override {
        const Widths found = widths(problem);
        const bool has_left = std::isfinite(found.left);
        const bool has_right = std::isfinite(found.right);
        if (side_ == "both" ? has_left && has_right : has_left || has_right) return std::nullopt;
        if (side_ == "auto") return "the equations show no layer at an end. Give its width and its side";
        return "the equations show no such layer as side=" + side_ + " asks for. Give its width";
    }

    [[nodiscard]] std::vector<double> nodes(const Problem& problem, std::size_t intervals) const override {
        const Widths found = widths(problem);
        return place(problem, intervals, {sigma_ * found.left, sigma_ * found.right}, rule);
    }

    [[nodiscard]] bool has_logarithm() const override { return is_logarithmic; }

private:
    [[nodiscard]] Widths widths(const Problem& problem) const {
        if (!std::isnan(width_) && side_ != "auto") return on_side(side_, {width_, width_});
        const Widths found = on_side(side_, layer_widths(problem));
        if (std::isnan(width_)) return found;
        return {std::isfinite(found.left) ? width_ : HUGE_VAL, std::isfinite(found.right) ? width_ : HUGE_VAL};
    }

    double width_, sigma_;
    std::string side_;
};

}  // namespace
}  // namespace layer_adapted

BVPLAB_PLUGIN(plugins) {
    using bvplab::make_plugin;
    using namespace layer_adapted;
    plugins.push_back(make_plugin<Graded>({
        .name = "graded",
        .summary = "Nodes at (i / N)^power from an end",
        .options = {{"power", 2.0, "1 gives equal intervals", {}, 0.01, 100},
                    {"side", "left", "where the mesh is fine", {"left", "right", "both"}}},
    }));
    const std::vector<bvplab::Option> options{
        {"width", double{NAN}, "the layer decays as exp(-distance / width); found from the equations", {}, 1e-300},
        {"side", "auto", "where the layer is; auto asks the equations", {"auto", "left", "right", "both"}},
        {"sigma", 2.0, "the layer falls to N^-sigma within the fine part; at least the method's order", {}, 0.01, 100}};
    plugins.push_back(make_plugin<LayerMesh<shishkin, true>>(
        {"shishkin", "Half the intervals, all equal, within sigma width ln N of an end", options}));
    plugins.push_back(make_plugin<LayerMesh<bakhvalov_shishkin, false>>(
        {"bakhvalov-shishkin", "Shishkin's transition point, with logarithmic grading in the layer", options}));
    plugins.push_back(make_plugin<LayerMesh<bakhvalov, false>>(
        {"bakhvalov", "Logarithmic grading that joins the equal intervals smoothly", options}));
}
