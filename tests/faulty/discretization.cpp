// Central differences for y'' = f(x, y) with given end values, with one fault or another.
#include <bvplab/plugin.hpp>

namespace {

class FaultySystem final : public bvplab::DiscreteSystem {
public:
    FaultySystem(const bvplab::Problem& problem, const bvplab::Mesh& mesh, std::string fault)
        : problem_(&problem), mesh_(mesh), samples_(problem, mesh.nodes()), fault_(std::move(fault)) {}

    [[nodiscard]] std::size_t size() const override { return mesh_.intervals() + 1; }
    void start(const bvplab::Solution& guess, std::span<double> u) override {
        for (std::size_t i = 0; i < size(); ++i) u[i] = guess(mesh_[i]);
    }
    void residual(std::span<const double> u, std::span<double> r) override {
        for (std::size_t i = 0; i < size(); ++i) samples_.z(0, i) = u[i];
        samples_.evaluate();
        const double weight = mesh_.width(0) * mesh_.width(0) * (fault_ == "bias" ? 1.01 : 1);
        for (std::size_t i = 1; i + 1 < size(); ++i) r[i] = u[i - 1] - 2 * u[i] + u[i + 1] - weight * samples_.f(0, i);
        std::vector<double> g(2);
        problem_->conditions(std::vector{u.front(), 0.0, u.back(), 0.0}, g, {});
        r.front() = g[0];
        r.back() = g[1];
    }
    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        if (row == 0 || row + 1 == size()) return {row};
        return fault_ == "sparsity" && row == 1 ? std::vector{row, row + 1} : std::vector{row - 1, row, row + 1};
    }
    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        static int calls = 0;
        std::vector<double> values(u.begin(), u.end());
        for (double& value : values) value += fault_ == "state" ? 1e-13 * (++calls % 7) : 0;
        return bvplab::Solution::from_nodes(*problem_, mesh_, values, 4);
    }

private:
    const bvplab::Problem* problem_;
    bvplab::Mesh mesh_;
    bvplab::Samples samples_;
    std::string fault_;
};

class FaultyMethod final : public bvplab::Discretization {
public:
    explicit FaultyMethod(const bvplab::Options& options) : fault_(options.text("fault")) {}

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem) const override {
        const bvplab::ProblemShape& shape = problem.shape();
        const bool fits = problem.quantity_count() == 2 && shape.jacobian.size() == 1 &&
                          shape.jacobian[0].quantity == 0 && shape.interval.size() == 2 &&
                          shape.conditions[0].inputs == std::vector<std::size_t>{0} &&
                          shape.conditions[1].inputs == std::vector<std::size_t>{2};
        return fits ? std::nullopt : std::optional("it takes y'' = f(x, y)");
    }
    [[nodiscard]] bvplab::Order order() const override {
        return fault_ == "order" ? bvplab::Order{4, 4} : bvplab::Order{2, 2};
    }
    [[nodiscard]] bool needs_uniform_mesh() const override { return fault_ != "widths"; }
    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return std::make_unique<FaultySystem>(problem, mesh, fault_);
    }

private:
    std::string fault_;
};

}  // namespace

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<FaultyMethod>({"flawed",
                                                         "Central differences",
                                                         {{"fault", "order", "what goes wrong"}},
                                                         {"", "fault=sparsity", "fault=state"}}));
}
