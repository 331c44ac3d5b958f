#include <bvplab/plugin.hpp>

#include <Eigen/SparseLU>

#include <algorithm>
#include <cmath>

namespace sparse_lu {
namespace {

using bvplab::Outcome;

/// Scales the columns and then the rows, so that Eigen's pivots do not depend on units.
class SparseLu final : public bvplab::LinearSolver {
public:
    [[nodiscard]] Outcome prepare(const bvplab::Matrix& a) override {
        const auto size = static_cast<Eigen::Index>(a.size());
        const std::vector<bvplab::Entry> entries = a.entries();
        column_scales_ = Eigen::VectorXd::Map(a.column_scales().data(), size);
        row_sizes_.setZero(size);
        for (const bvplab::Entry& entry : entries) {
            double& largest = row_sizes_[static_cast<Eigen::Index>(entry.row)];
            largest = std::max(largest, std::abs(entry.value) * a.column_scales()[entry.column]);
            if (!std::isfinite(entry.value)) return {bvplab::Status::not_finite, "the matrix is not finite"};
        }
        if (row_sizes_.minCoeff() == 0) return {bvplab::Status::singular, "sparse-lu met a row of zeros"};
        std::vector<Eigen::Triplet<double>> triplets;
        for (const bvplab::Entry& entry : entries) {
            const double scaled =
                entry.value * a.column_scales()[entry.column] / row_sizes_[static_cast<Eigen::Index>(entry.row)];
            if (scaled != 0) triplets.emplace_back(entry.row, entry.column, scaled);
        }
        Eigen::SparseMatrix<double> matrix(size, size);
        matrix.setFromTriplets(triplets.begin(), triplets.end());
        lu_.compute(matrix);
        return lu_.info() == Eigen::Success ? Outcome::success()
                                            : Outcome{bvplab::Status::singular, "sparse-lu met a zero pivot"};
    }

    [[nodiscard]] Outcome solve(std::span<const double> b, std::span<double> x) override {
        const Eigen::Index size = row_sizes_.size();
        scaled_b_ = Eigen::VectorXd::Map(b.data(), size).cwiseQuotient(row_sizes_);
        scaled_x_ = lu_.solve(scaled_b_);
        Eigen::VectorXd::Map(x.data(), size) = scaled_x_.cwiseProduct(column_scales_);
        return Outcome::success();
    }

private:
    Eigen::SparseLU<Eigen::SparseMatrix<double>> lu_;
    Eigen::VectorXd column_scales_, row_sizes_, scaled_b_, scaled_x_;
};

}  // namespace
}  // namespace sparse_lu

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<sparse_lu::SparseLu>({
        .name = "sparse-lu",
        .summary = "Eigen's sparse LU factorization, for any structure",
        .priority = 60,
    }));
}
