// Sparse LU factorization with Eigen. It takes any structure through entries(); to use one, see <bvplab/matrix.hpp>.
#include <bvplab/plugin.hpp>

#include <Eigen/SparseLU>

class Solver : public bvplab::LinearSolver {
public:
    /// Called once per Jacobian.
    [[nodiscard]] bvplab::Outcome prepare(const bvplab::Matrix& a) override {
        std::vector<Eigen::Triplet<double>> triplets;
        for (const bvplab::Entry& entry : a.entries()) triplets.emplace_back(entry.row, entry.column, entry.value);
        Eigen::SparseMatrix<double> matrix(static_cast<int>(a.size()), static_cast<int>(a.size()));
        matrix.setFromTriplets(triplets.begin(), triplets.end());
        lu_.compute(matrix);
        if (lu_.info() != Eigen::Success) return {bvplab::Status::singular, "my-plugin met a zero pivot"};
        return bvplab::Outcome::success();
    }

    /// Called for each right-hand side.
    [[nodiscard]] bvplab::Outcome solve(std::span<const double> b, std::span<double> x) override {
        Eigen::VectorXd::Map(x.data(), lu_.rows()) = lu_.solve(Eigen::VectorXd::Map(b.data(), lu_.rows()));
        return bvplab::Outcome::success();
    }

private:
    Eigen::SparseLU<Eigen::SparseMatrix<double>> lu_;
};

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<Solver>({.name = "my-plugin", .summary = "Sparse LU factorization"}));
}
