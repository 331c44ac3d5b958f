// The trapezoidal rule on the first-order form z' = F(x, z, p):  z[i+1] - z[i] = h (F[i] + F[i+1]) / 2.
// It gives only a residual and its sparsity. bvplab adds the Jacobian, error control and mesh adaptation.
#include <bvplab/plugin.hpp>

namespace trapezoid {

/// The unknowns u are the n states at each node, then the constants p.
class System : public bvplab::DiscreteSystem {
public:
    System(const bvplab::Problem& problem, const bvplab::Mesh& mesh)
        : problem_(problem),
          mesh_(mesh),
          n_(problem.state_count()),
          first_p_((mesh.intervals() + 1) * n_),
          samples_(problem, ends_of(mesh)) {
        for (const double x : problem.shape().condition_points) {
            for (std::size_t state = 0; state < n_; ++state)
                read_by_conditions_.push_back(mesh.node_at(x) * n_ + state);
        }
        for (std::size_t i = 0; i < problem.unknown_count(); ++i) read_by_conditions_.push_back(first_p_ + i);
    }

    [[nodiscard]] std::size_t size() const override { return first_p_ + problem_.unknown_count(); }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override {
        return entry < first_p_ ? entry % n_ : n_ + entry - first_p_;
    }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        for (std::size_t i = 0; i <= mesh_.intervals(); ++i)
            guess.states(mesh_.nodes().subspan(i, 1), u.subspan(i * n_, n_));
        for (std::size_t i = 0; i < guess.unknowns().size(); ++i) u[first_p_ + i] = guess.unknowns()[i];
    }

    /// n rows per interval, then the conditions.
    void residual(std::span<const double> u, std::span<double> r) override {
        for (std::size_t point = 0; point < samples_.size(); ++point) {
            for (std::size_t state = 0; state < n_; ++state) samples_.z(state, point) = u[(point + 1) / 2 * n_ + state];
        }
        samples_.evaluate(u.subspan(first_p_));  // f at all points in one call
        for (std::size_t function = 0; function < problem_.function_count(); ++function) {
            const std::size_t last = problem_.first_state(function + 1) - 1;
            for (std::size_t state = problem_.first_state(function); state <= last; ++state) {
                const auto slope = [&](std::size_t point) {
                    return state == last ? samples_.f(function, point) : samples_.z(state + 1, point);
                };
                for (std::size_t i = 0; i < mesh_.intervals(); ++i) {
                    r[i * n_ + state] = u[(i + 1) * n_ + state] - u[i * n_ + state] -
                                        mesh_.width(i) * (slope(2 * i) + slope(2 * i + 1)) / 2;
                }
            }
        }
        std::vector<double> values;
        for (const std::size_t entry : read_by_conditions_) values.push_back(u[entry]);
        problem_.conditions(values, r.subspan(first_p_ - n_), {});
    }

    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        if (row >= first_p_ - n_) return read_by_conditions_;
        std::vector<std::size_t> entries;
        for (std::size_t j = 0; j < 2 * n_; ++j) entries.push_back(row / n_ * n_ + j);
        for (std::size_t j = first_p_; j < size(); ++j) entries.push_back(j);
        return entries;
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        return bvplab::Solution::from_nodes(problem_, mesh_, u.first(first_p_), /*order=*/4, u.subspan(first_p_));
    }

private:
    /// Both ends of each interval: at a breakpoint, point() keeps to the interval's own side of a jump.
    static std::vector<double> ends_of(const bvplab::Mesh& mesh) {
        std::vector<double> x;
        for (std::size_t i = 0; i < mesh.intervals(); ++i) x.insert(x.end(), {mesh.point(i, 0), mesh.point(i, 1)});
        return x;
    }

    const bvplab::Problem& problem_;
    bvplab::Mesh mesh_;
    std::size_t n_, first_p_;
    bvplab::Samples samples_;
    std::vector<std::size_t> read_by_conditions_;
};

class Method : public bvplab::Discretization {
public:
    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem) const override {
        if (problem.has_singular_end()) return "it evaluates the equations at their singular end";
        return std::nullopt;
    }
    [[nodiscard]] bvplab::Order order() const override { return {.at_nodes = 2, .between_nodes = 2}; }
    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return std::make_unique<System>(problem, mesh);
    }
};

}  // namespace trapezoid

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<trapezoid::Method>({.name = "my-plugin", .summary = "The trapezoidal rule"}));
}
