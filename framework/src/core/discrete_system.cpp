// The defaults of DiscreteSystem, chiefly its Jacobian by coloured differences.
#include "core/numbers.hpp"

#include <bvplab/discretization.hpp>

#include <numeric>

namespace bvplab {

class DiscreteSystem::Differences {
public:
    explicit Differences(const DiscreteSystem& system)
        : readers_(system.size()), shifted_(system.size()), above_(system.size()), below_(system.size()) {
        const std::size_t size = system.size();
        std::vector<std::vector<std::size_t>> rows(size);
        std::vector<Entry> entries;
        bool tridiagonal = true;
        for (std::size_t row = 0; row < size; ++row) {
            rows[row] = system.depends_on(row);
            std::ranges::sort(rows[row]);
            rows[row].erase(std::unique(rows[row].begin(), rows[row].end()), rows[row].end());
            for (const std::size_t column : rows[row]) {
                entries.push_back({row, column, 0});
                tridiagonal = tridiagonal && column + 1 >= row && column <= row + 1 && column < size;
            }
        }
        if (tridiagonal) {
            store_tridiagonal(entries);
        } else {
            auto sparse = std::make_unique<SparseMatrix>(size, entries);
            for (const Entry& e : entries) readers_[e.column].push_back({e.row, &sparse->at(e.row, e.column)});
            matrix_ = std::move(sparse);
        }
        colour(rows);
    }

    Matrix& matrix() { return *matrix_; }

    void linearize(DiscreteSystem& system, std::span<const double> u, std::span<double> r) {
        system.residual(u, r);
        std::ranges::copy(u, shifted_.begin());
        // The cube root of epsilon balances rounding against the error of a central difference.
        const auto step = [&](std::size_t j) { return 6e-6 * std::max(std::abs(u[j]), matrix_->column_scales()[j]); };
        for (const std::vector<std::size_t>& columns : colours_) {
            for (const std::size_t j : columns) shifted_[j] = u[j] + step(j);
            system.residual(shifted_, above_);
            for (const std::size_t j : columns) shifted_[j] = u[j] - step(j);
            system.residual(shifted_, below_);
            for (const std::size_t j : columns) {
                shifted_[j] = u[j];
                for (const auto& [row, value] : readers_[j]) {
                    // At the edge of the equations' domain, one side has to do.
                    *value = !std::isfinite(below_[row])   ? (above_[row] - r[row]) / step(j)
                             : !std::isfinite(above_[row]) ? (r[row] - below_[row]) / step(j)
                                                           : (above_[row] - below_[row]) / (2 * step(j));
                }
            }
        }
    }

private:
    struct Reader {
        std::size_t row;
        double* value;
    };

    void store_tridiagonal(const std::vector<Entry>& entries) {
        auto bands = std::make_unique<BlockTridiagonalMatrix>(readers_.size(), 1);
        for (const Entry& e : entries) {
            const auto block = e.column < e.row    ? bands->lower(e.row)
                               : e.column == e.row ? bands->diagonal(e.row)
                                                   : bands->upper(e.row);
            readers_[e.column].push_back({e.row, block.data()});
        }
        matrix_ = std::move(bands);
    }

    /// Greedily gives each column the first colour that no column sharing a row with it has.
    void colour(const std::vector<std::vector<std::size_t>>& rows) {
        std::vector<std::size_t> colour_of(readers_.size());
        std::vector<bool> taken;
        for (std::size_t column = 0; column < readers_.size(); ++column) {
            taken.assign(colours_.size() + 1, false);
            for (const Reader& reader : readers_[column]) {
                for (const std::size_t other : rows[reader.row]) {
                    if (other < column) taken[colour_of[other]] = true;
                }
            }
            colour_of[column] = static_cast<std::size_t>(std::find(taken.begin(), taken.end(), false) - taken.begin());
            if (colour_of[column] == colours_.size()) colours_.emplace_back();
            colours_[colour_of[column]].push_back(column);
        }
    }

    std::unique_ptr<Matrix> matrix_;
    std::vector<std::vector<Reader>> readers_;
    std::vector<std::vector<std::size_t>> colours_;
    std::vector<double> shifted_, above_, below_;
};

DiscreteSystem::DiscreteSystem() = default;
DiscreteSystem::~DiscreteSystem() = default;

std::vector<std::size_t> DiscreteSystem::depends_on(std::size_t /*row*/) const {
    std::vector<std::size_t> all(size());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

std::size_t DiscreteSystem::quantity(std::size_t /*entry*/) const { return 0; }

Matrix& DiscreteSystem::matrix() {
    if (!differences_) differences_ = std::make_unique<Differences>(*this);
    return differences_->matrix();
}

void DiscreteSystem::linearize(std::span<const double> u, std::span<double> r) {
    if (&matrix() != (differences_ ? &differences_->matrix() : nullptr)) {
        throw std::logic_error("a DiscreteSystem that overrides matrix() must override linearize() too");
    }
    differences_->linearize(*this, u, r);
}

Outcome DiscreteSystem::solve(LinearSolver& linear, std::span<const double> r, std::span<double> x) {
    return linear.solve(r, x);
}

void DiscreteSystem::measure(std::span<const double> v, std::span<double> largest) const {
    std::ranges::fill(largest, 0.0);
    for (std::size_t i = 0; i < v.size(); ++i) {
        const std::size_t index = quantity(i);
        if (index >= largest.size()) throw std::out_of_range("DiscreteSystem::quantity() names no quantity");
        largest[index] = std::max(largest[index], std::abs(v[i]));
    }
}

std::vector<double> DiscreteSystem::eliminated_pivots() const { return {}; }

bool DiscreteSystem::has_node_equations() const { return false; }

DiscreteSystem::NodeEquation DiscreteSystem::node_equation(std::size_t /*row*/, std::span<const double> /*u*/) {
    throw std::logic_error("this DiscreteSystem has no node equations");
}

}  // namespace bvplab
