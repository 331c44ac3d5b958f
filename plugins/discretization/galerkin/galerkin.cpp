// Continuous finite elements for u'' = f(x, u, u'). With the k of the equation as it was written, each basis function v
// gives the row
//
//     integral of (k u' v' + (k' u' + k f) v) = [k u' v].
//
// The right side vanishes but at the ends. There the row yields the slope, and the condition takes its place.
#include <bvplab/plugin.hpp>

#include <boost/math/special_functions/legendre.hpp>

#include <algorithm>
#include <array>

namespace galerkin {
namespace {

using bvplab::Mesh;
using bvplab::Problem;

/// A Gauss point of the element [0, 1], and there the Lagrange polynomials of equally spaced points.
struct Point {
    double t, weight;
    std::vector<double> value{}, slope{};
};

Point point_at(double root, unsigned points, std::size_t degree) {
    const double rise = boost::math::legendre_p_prime(points, root);
    Point point{(1 + root) / 2, 1 / ((1 - root * root) * rise * rise)};
    const auto p = static_cast<double>(degree);
    for (std::size_t j = 0; j <= degree; ++j) {
        double value = 1;
        double slope = 0;
        for (std::size_t m = 0; m <= degree; ++m) {
            if (m == j) continue;
            const double gap = static_cast<double>(j) - static_cast<double>(m);
            const double factor = (p * point.t - static_cast<double>(m)) / gap;
            slope = slope * factor + value * p / gap;
            value *= factor;
        }
        point.value.push_back(value);
        point.slope.push_back(slope);
    }
    return point;
}

/// Two points more than the mass matrix needs, so that the tables of a coarse mesh do not show the rule.
std::vector<Point> gauss_rule(std::size_t degree) {
    const auto points = static_cast<unsigned>(degree + 3);
    std::vector<Point> rule;
    for (const double root : boost::math::legendre_p_zeros<double>(static_cast<int>(points))) {
        rule.push_back(point_at(root, points, degree));
        if (root > 0) rule.push_back(point_at(-root, points, degree));
    }
    return rule;
}

std::vector<double> places(const Mesh& mesh, const std::vector<Point>& rule) {
    std::vector<double> x;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        for (const Point& point : rule) x.push_back(mesh.point(i, point.t));
    }
    return x;
}

class System final : public bvplab::DiscreteSystem {
public:
    System(const Problem& problem, const Mesh& mesh, std::size_t degree, const std::vector<Point>& rule)
        : problem_(&problem),
          mesh_(mesh),
          degree_(degree),
          last_(degree * mesh.intervals()),
          rule_(rule),
          x_(places(mesh, rule)),
          k_(x_.size()),
          k_slope_(x_.size()),
          samples_(problem, x_),
          is_reversed_(
              std::ranges::all_of(problem.shape().conditions[0].inputs, [](auto input) { return input > 1; })) {}

    [[nodiscard]] std::size_t size() const override { return last_ + 1; }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        for (std::size_t i = 0; i < last_; ++i)
            u[i] = guess(mesh_.point(i / degree_, static_cast<double>(i % degree_) / static_cast<double>(degree_)));
        u[last_] = guess(problem_->right());
    }

    void residual(std::span<const double> u, std::span<double> r) override {
        sample(u);
        std::ranges::fill(r, 0.0);
        for (std::size_t at = 0; at < x_.size(); ++at) {
            const std::size_t element = at / rule_.size();
            const Point& point = rule_[at % rule_.size()];
            const double flux = k_[at] * samples_.z(1, at);
            const double load = mesh_.width(element) * (k_slope_[at] * samples_.z(1, at) + k_[at] * samples_.f(0, at));
            for (std::size_t j = 0; j <= degree_; ++j)
                r[element * degree_ + j] += point.weight * (flux * point.slope[j] + load * point.value[j]);
        }
        impose_conditions(u, r);
    }

    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        if (row > 0 && row < last_) return neighbours(row);
        std::vector<std::size_t> entries{row};
        for (const std::size_t input : problem_->shape().conditions[condition_at(row)].inputs) {
            const std::size_t end = input < 2 ? 0 : last_;
            const std::vector<std::size_t> read = input % 2 == 0 ? std::vector{end} : neighbours(end);
            entries.insert(entries.end(), read.begin(), read.end());
        }
        return entries;
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        return bvplab::Solution::from_elements(*problem_, mesh_, u, degree_);
    }

private:
    [[nodiscard]] std::size_t condition_at(std::size_t row) const { return (row == 0) == is_reversed_ ? 1 : 0; }

    /// The entries of the elements that hold this one.
    [[nodiscard]] std::vector<std::size_t> neighbours(std::size_t entry) const {
        std::vector<std::size_t> all;
        const std::size_t first = entry == 0 ? 0 : (entry - 1) / degree_ * degree_;
        for (std::size_t i = first; i <= std::min(last_, (entry / degree_ + 1) * degree_); ++i) all.push_back(i);
        return all;
    }

    void sample(std::span<const double> u) {
        for (std::size_t at = 0; at < x_.size(); ++at) {
            const std::size_t element = at / rule_.size();
            const Point& point = rule_[at % rule_.size()];
            const std::span<const double> own = u.subspan(element * degree_, degree_ + 1);
            samples_.z(0, at) = own[0];
            samples_.z(1, at) = 0;
            for (std::size_t j = 1; j <= degree_; ++j) {
                samples_.z(0, at) += point.value[j] * (own[j] - own[0]);
                samples_.z(1, at) += point.slope[j] * (own[j] - own[0]) / mesh_.width(element);
            }
        }
        samples_.evaluate();
        problem_->diffusion(x_, samples_.states(), k_, k_slope_);
    }

    void impose_conditions(std::span<const double> u, std::span<double> r) const {
        std::array<double, 2> k{};
        std::array<double, 2> g{};
        problem_->diffusion(std::array{problem_->left(), problem_->right()}, std::array{u[0], u[last_], 0.0, 0.0}, k,
                            g);
        const auto slope = [](double flux, double factor) { return factor == 0 ? 0 : flux / factor; };
        problem_->conditions(std::array{u[0], slope(-r[0], k[0]), u[last_], slope(r[last_], k[1])}, g, {});
        for (const std::size_t end : {0, 1}) {
            // Where k vanishes, as on an axis, the row itself is the condition on the slope.
            const std::size_t condition = condition_at(end * last_);
            const auto& inputs = problem_->shape().conditions[condition].inputs;
            if (k.at(end) != 0 || std::ranges::count(inputs, 2 * end + 1) == 0) r[end * last_] = g.at(condition);
        }
    }

    const Problem* problem_;
    Mesh mesh_;
    std::size_t degree_, last_;
    std::vector<Point> rule_;
    std::vector<double> x_, k_, k_slope_;
    bvplab::Samples samples_;
    bool is_reversed_;
};

class Galerkin final : public bvplab::Discretization {
public:
    explicit Galerkin(const bvplab::Options& options)
        : degree_(options.integer("degree")), rule_(gauss_rule(static_cast<std::size_t>(degree_))) {}

    [[nodiscard]] std::optional<std::string> why_not(const Problem& problem) const override {
        if (problem.function_count() != 1 || problem.state_count() != 2 || problem.unknown_count() != 0)
            return "it takes one second-order equation without unknown constants";
        if (problem.shape().condition_points != std::vector{problem.left(), problem.right()})
            return "it needs the conditions at the two ends";
        return std::nullopt;
    }

    [[nodiscard]] bvplab::Order order() const override { return {2 * degree_, degree_ + 1}; }
    [[nodiscard]] bvplab::Rates declared_rates() const override { return {.derivative_order = degree_}; }
    [[nodiscard]] std::string description() const override { return "degree " + std::to_string(degree_); }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const Problem& problem, const Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return std::make_unique<System>(problem, mesh, static_cast<std::size_t>(degree_), rule_);
    }

private:
    int degree_;
    std::vector<Point> rule_;
};

}  // namespace
}  // namespace galerkin

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<galerkin::Galerkin>({
        .name = "galerkin",
        .summary = "Continuous finite elements, on the weak form of the equation as it is written",
        .options = {{"degree", 1, "of the polynomials", {}, 1, 10}},
        .variants = {"", "degree=2"},
        .priority = -10,
    }));
}
