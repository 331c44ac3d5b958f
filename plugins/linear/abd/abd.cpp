#include "staircase.hpp"
#include "tridiagonal.hpp"

#include <bvplab/plugin.hpp>

#include <algorithm>
#include <optional>

namespace abd {
namespace {

using bvplab::AlmostBlockDiagonalMatrix;
using bvplab::BlockTridiagonalMatrix;
using bvplab::DenseMatrix;

/// Two blocks of unknowns make a node. The first block row and the last are then conditions, and the others pair
/// up as intervals. An odd count of blocks is filled up with one that is zero.
void pair_blocks(const BlockTridiagonalMatrix& a, std::optional<AlmostBlockDiagonalMatrix>& paired) {
    const std::size_t n = a.block_size();
    const std::size_t intervals = (a.blocks() - 1) / 2;
    paired.emplace(intervals, 2 * n, 0,
                   intervals > 0 ? std::vector<std::size_t>{0, intervals} : std::vector<std::size_t>{0});
    const std::size_t width = paired->condition_width();
    const auto put = [&](std::span<const double> block, std::span<double> target, std::size_t row_length,
                         std::size_t row, std::size_t column) {
        for (std::size_t i = 0; i < n * n; ++i) target[(row + i / n) * row_length + column + i % n] = block[i];
    };
    for (std::size_t i = 1; i <= 2 * intervals; ++i) {
        const std::span<double> target = paired->interval((i - 1) / 2);
        const std::size_t shift = (i - 1) % 2 * n;
        put(a.lower(i), target, 4 * n, shift, shift);
        put(a.diagonal(i), target, 4 * n, shift, shift + n);
        if (i + 1 < a.blocks()) put(a.upper(i), target, 4 * n, shift, shift + 2 * n);
    }
    put(a.diagonal(0), paired->conditions(), width, 0, 0);
    if (a.blocks() > 1) put(a.upper(0), paired->conditions(), width, 0, n);
    if (a.blocks() % 2 == 0) {
        put(a.lower(a.blocks() - 1), paired->conditions(), width, n, width - 2 * n);
        put(a.diagonal(a.blocks() - 1), paired->conditions(), width, n, width - n);
    } else {
        for (std::size_t j = 0; j < n; ++j) paired->conditions()[(n + j) * width + width - n + j] = 1;
    }
}

class Solver final : public bvplab::LinearSolver {
public:
    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Matrix& a) const override {
        if (dynamic_cast<const AlmostBlockDiagonalMatrix*>(&a) != nullptr ||
            dynamic_cast<const DenseMatrix*>(&a) != nullptr ||
            dynamic_cast<const BlockTridiagonalMatrix*>(&a) != nullptr) {
            return std::nullopt;
        }
        return std::string("it needs a block structure, and this matrix is ") + a.structure();
    }

    [[nodiscard]] bvplab::Outcome prepare(const bvplab::Matrix& a) override {
        return factor(a) ? bvplab::Outcome::success()
                         : bvplab::Outcome{bvplab::Status::singular, "abd met a zero pivot"};
    }

    [[nodiscard]] bvplab::Outcome solve(std::span<const double> b, std::span<double> x) override {
        if (first_rows_ == 0) {
            is_tridiagonal_ ? tridiagonal_.solve(b, x) : staircase_.solve(b, x);
            return bvplab::Outcome::success();
        }
        const std::size_t inner = converted_->size() - 2 * first_rows_;
        b_.assign(converted_->size(), 0);
        x_.resize(b_.size());
        std::ranges::copy(b.subspan(first_rows_, inner), b_.begin());
        std::ranges::copy(b.first(first_rows_), &b_[inner]);
        std::ranges::copy(b.subspan(first_rows_ + inner), &b_[inner + first_rows_]);
        staircase_.solve(b_, x_);
        std::copy_n(x_.begin(), x.size(), x.begin());
        return bvplab::Outcome::success();
    }

    void work_with_team(bvplab::Team& team) override { staircase_.work_with(team); }

private:
    bool factor(const bvplab::Matrix& a) {
        first_rows_ = 0;
        is_tridiagonal_ = false;
        if (const auto* own = dynamic_cast<const AlmostBlockDiagonalMatrix*>(&a)) return staircase_.factor(*own);
        if (const auto* bands = dynamic_cast<const BlockTridiagonalMatrix*>(&a)) {
            is_tridiagonal_ = bands->block_size() == 1;
            if (is_tridiagonal_) return tridiagonal_.factor(*bands);
            pair_blocks(*bands, converted_);
            first_rows_ = bands->block_size();
        } else {
            converted_.emplace(0, a.size(), 0, std::vector<std::size_t>{0});
            for (const bvplab::Entry& entry : a.entries())
                converted_->conditions()[entry.row * a.size() + entry.column] = entry.value;
        }
        std::ranges::copy(a.column_scales(), converted_->column_scales().begin());
        return staircase_.factor(*converted_);
    }

    Tridiagonal tridiagonal_;
    bool is_tridiagonal_ = false;
    Staircase staircase_;
    std::optional<AlmostBlockDiagonalMatrix> converted_;
    std::size_t first_rows_ = 0;  ///< Those that pair_blocks() moved to the end.
    std::vector<double> b_, x_;
};

}  // namespace
}  // namespace abd

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<abd::Solver>({
        .name = "abd",
        .summary = "Elimination with pivoting for almost block diagonal matrices with a border",
        .priority = 100,
    }));
}
