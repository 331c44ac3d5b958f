// The Thomas algorithm: with D[0] = B[0] and D[i] = B[i] - A[i] D[i-1]^-1 C[i-1], sweep down and back up.
// It pivots within a block but not between blocks, so it is stable for diagonally dominant matrices.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>
#include <Eigen/LU>

#include <cmath>

namespace thomas {
namespace {

using bvplab::BlockTridiagonalMatrix;
using bvplab::Outcome;
using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Outcome zero_pivot(std::size_t row) {
    return {bvplab::Status::singular,
            fmt::format("thomas met a zero pivot in row {}. It exchanges no rows, as abd does", row + 1)};
}

class Thomas final : public bvplab::LinearSolver {
public:
    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Matrix& a) const override {
        if (dynamic_cast<const BlockTridiagonalMatrix*>(&a) != nullptr) return std::nullopt;
        if (dynamic_cast<const bvplab::DenseMatrix*>(&a) != nullptr) return std::nullopt;
        return fmt::format("it needs a tridiagonal or block tridiagonal matrix, and this one is {}", a.structure());
    }

    [[nodiscard]] Outcome prepare(const bvplab::Matrix& a) override {
        a_ = dynamic_cast<const BlockTridiagonalMatrix*>(&a);
        if (a_ == nullptr) {
            // A dense matrix is a single block.
            a_ = &single_block_.emplace(1, a.size());
            for (const bvplab::Entry& entry : a.entries())
                single_block_->diagonal(0)[entry.row * a.size() + entry.column] = entry.value;
        }
        n_ = static_cast<Eigen::Index>(a_->block_size());
        return n_ == 1 ? factor_scalars() : factor_blocks();
    }

    [[nodiscard]] Outcome solve(std::span<const double> b, std::span<double> x) override {
        const std::size_t count = a_->blocks();
        if (n_ == 1) {
            for (std::size_t i = 0; i < count; ++i)
                x[i] = (b[i] - (i > 0 ? a_->lower(i)[0] * x[i - 1] : 0)) * reciprocals_[i];
            for (std::size_t i = count - 1; i-- > 0;) x[i] -= reciprocals_[i] * a_->upper(i)[0] * x[i + 1];
            return Outcome::success();
        }
        const auto part = [&](std::size_t i) { return Eigen::VectorXd::Map(&x[i * n_], n_); };
        for (std::size_t i = 0; i < count; ++i) {
            work_ = Eigen::VectorXd::Map(&b[i * n_], n_);
            if (i > 0) work_.noalias() -= block(a_->lower(i)).lazyProduct(part(i - 1));
            part(i) = factors_[i].solve(work_);
        }
        for (std::size_t i = count - 1; i-- > 0;) part(i).noalias() -= ratios_[i].lazyProduct(part(i + 1));
        return Outcome::success();
    }

private:
    [[nodiscard]] Eigen::Map<const Rows> block(std::span<const double> values) const { return {values.data(), n_, n_}; }

    Outcome factor_scalars() {
        reciprocals_.resize(a_->blocks());
        for (std::size_t i = 0; i < reciprocals_.size(); ++i) {
            const double pivot =
                a_->diagonal(i)[0] - (i > 0 ? a_->lower(i)[0] * reciprocals_[i - 1] * a_->upper(i - 1)[0] : 0);
            if (!std::isnormal(pivot)) return zero_pivot(i);
            reciprocals_[i] = 1 / pivot;
        }
        return Outcome::success();
    }

    Outcome factor_blocks() {
        factors_.resize(a_->blocks());
        ratios_.resize(a_->blocks());
        Eigen::MatrixXd pivot;
        for (std::size_t i = 0; i < factors_.size(); ++i) {
            pivot = block(a_->diagonal(i));
            if (i > 0) pivot.noalias() -= block(a_->lower(i)).lazyProduct(ratios_[i - 1]);
            const auto diagonal = factors_[i].compute(pivot).matrixLU().diagonal();
            if (!diagonal.allFinite() || diagonal.cwiseAbs().minCoeff() == 0) return zero_pivot(i * n_);
            if (i + 1 < factors_.size()) ratios_[i] = factors_[i].solve(block(a_->upper(i)));
        }
        return Outcome::success();
    }

    const BlockTridiagonalMatrix* a_ = nullptr;
    std::optional<BlockTridiagonalMatrix> single_block_;
    Eigen::Index n_ = 0;
    std::vector<double> reciprocals_;
    std::vector<Eigen::PartialPivLU<Eigen::MatrixXd>> factors_;
    std::vector<Eigen::MatrixXd> ratios_;  ///< D^-1 C
    Eigen::VectorXd work_;
};

}  // namespace
}  // namespace thomas

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<thomas::Thomas>({
        .name = "thomas",
        .summary = "The Thomas algorithm for tridiagonal and block tridiagonal matrices",
        .priority = 40,
    }));
}
