#include "conformance/suite.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace harness {
namespace {

using bvplab::LinearSolver;
using bvplab::Matrix;
using Matrices = std::vector<std::unique_ptr<Matrix>>;

/// The value of the entry in a row and a column. `is_leading` marks one entry per row and column, such that making
/// those large makes the matrix regular.
using Rule = std::function<double(std::size_t row, std::size_t column, bool is_leading)>;

std::unique_ptr<Matrix> bands(std::size_t blocks, std::size_t n, const Rule& rule) {
    auto a = std::make_unique<bvplab::BlockTridiagonalMatrix>(blocks, n);
    for (const bvplab::Entry& e : a->entries()) {
        const std::size_t i = e.row / n;
        (e.column / n < i    ? a->lower(i)
         : e.column / n == i ? a->diagonal(i)
                             : a->upper(i))[e.row % n * n + e.column % n] = rule(e.row, e.column, e.row == e.column);
    }
    return a;
}

/// With a border, the conditions couple three nodes and two constants; without, they are separated.
std::unique_ptr<Matrix> staircase(std::size_t intervals, std::size_t n, bool has_border, const Rule& rule) {
    auto a = std::make_unique<bvplab::AlmostBlockDiagonalMatrix>(
        intervals, n, has_border ? 2 : 0,
        has_border ? std::vector<std::size_t>{0, 2, intervals} : std::vector<std::size_t>{0, intervals});
    double* value = a->interval(0).data();
    for (const bvplab::Entry& e : a->entries()) {
        // State 0 is carried from the left end, and the others from the right end.
        const bool is_condition = e.row >= intervals * n;
        const std::size_t state = is_condition ? e.row - intervals * n : e.row % n;
        const std::size_t leading = state != 0 ? e.row : is_condition ? 0 : e.row + n;
        *value++ =
            is_condition && !has_border && e.column / n != leading / n ? 0 : rule(e.row, e.column, e.column == leading);
    }
    return a;
}

Matrices all_structures(const Rule& rule) {
    Matrices all;
    for (const auto& [blocks, n] : {std::pair{24, 1}, {7, 1}, {9, 3}}) all.push_back(bands(blocks, n, rule));
    for (const auto& [intervals, n] : {std::pair{12, 2}, {5, 5}}) all.push_back(staircase(intervals, n, false, rule));
    all.push_back(staircase(8, 3, true, rule));
    auto dense = std::make_unique<bvplab::DenseMatrix>(6);
    for (const bvplab::Entry& e : dense->entries())
        (*dense)(e.row, e.column) = rule(e.row, e.column, e.row == e.column);
    all.push_back(std::move(dense));
    std::vector<bvplab::Entry> entries;
    for (std::size_t row = 0; row < 20; ++row) {
        for (const std::size_t offset : {0, 1, 7, 19})
            entries.push_back({row, (row + offset) % 20, rule(row, (row + offset) % 20, offset == 0)});
    }
    all.push_back(std::make_unique<bvplab::SparseMatrix>(20, entries));
    return all;
}

double dominant(std::size_t row, std::size_t column, bool is_leading) {
    return scatter(31 * row + column) + (is_leading ? 14 : 0);
}

struct Attempt {
    bvplab::Outcome outcome;
    std::vector<double> x;
    double residual = 0;  ///< Over the largest entry of b.
};

Attempt attempt(LinearSolver& solver, const Matrix& a, std::size_t seed) {
    std::vector<double> b(a.size());
    for (std::size_t i = 0; i < b.size(); ++i) b[i] = 0.6 + 0.4 * scatter(seed + i);
    Attempt result{{}, std::vector<double>(a.size(), NAN)};
    result.outcome = solver.solve(b, result.x);
    for (const bvplab::Entry& e : a.entries()) b[e.row] -= e.value * result.x[e.column];
    for (const double left : b)
        result.residual = std::isnan(left) ? HUGE_VAL : std::max(result.residual, std::abs(left));
    return result;
}

/// One solver takes all matrices in turn, and two right-hand sides for each.
Fault solves(LinearSolver& solver, const Rule& rule, bool may_fail, const char* kind, const char* advice) {
    bool has_applied = false;
    for (const auto& a : all_structures(rule)) {
        if (solver.why_not(*a)) continue;
        has_applied = true;
        bvplab::Outcome outcome = solver.prepare(*a);
        for (std::size_t side = 0; side < 2 && outcome.solved(); ++side) {
            const Attempt result = attempt(solver, *a, 100 * side);
            outcome = result.outcome;
            if (!outcome.solved() || result.residual < 1e-6) continue;
            return fmt::format(
                "on a {} {} matrix of size {} it claimed success with a relative residual of {:.1e}. {}", kind,
                a->structure(), a->size(), result.residual,
                side == 0 ? advice : "The first right-hand side went well, so solve() must not change the factors");
        }
        if (!outcome.solved() && !may_fail) {
            return fmt::format("it failed on a {} {} matrix: {}. If it cannot take that structure, say so in why_not()",
                               kind, a->structure(), outcome.message);
        }
    }
    return has_applied ? Fault() : "why_not() refuses every structure, so nothing can be checked";
}

Fault is_repeatable(const bvplab::Registry& registry, const std::string& method) {
    for (const auto& a : all_structures(dominant)) {
        std::array<std::vector<double>, 2> results;
        for (std::vector<double>& x : results) {
            const auto solver = bvplab::create<LinearSolver>(registry, method);
            if (!solver->why_not(*a) && solver->prepare(*a).solved()) x = attempt(*solver, *a, 0).x;
        }
        if (results[0] != results[1])
            return "the same system gave two different results. Keep no static or global state, and do not read x "
                   "before writing it";
    }
    return std::nullopt;
}

}  // namespace

std::vector<Check> linear_checks(const Candidate& candidate) {
    const bvplab::Registry& registry = *candidate.registry;
    const std::string& method = candidate.method;
    const auto check = [&registry, method](const Rule& rule, bool may_fail, const char* kind, const char* advice) {
        return [=, &registry] {
            return solves(*bvplab::create<LinearSolver>(registry, method), rule, may_fail, kind, advice);
        };
    };
    const Rule zero_first_pivot = [](std::size_t row, std::size_t column, bool is_leading) {
        return row > 1 || column > 1 ? dominant(row, column, is_leading) : row == 0 && column == 0 ? 0 : 9;
    };
    const Rule zero_row = [](std::size_t row, std::size_t column, bool is_leading) {
        return row == 3 ? 0 : dominant(row, column, is_leading);
    };
    return {
        {"residuals on each structure that it accepts",
         check(dominant, false, "well-conditioned",
               "Check the elimination; x holds NaN on entry. If it cannot take that structure, say so in why_not()")},
        {"a zero on the diagonal",
         check(zero_first_pivot, true, "regular", "Exchange rows, or return Status::singular for a zero pivot")},
        {"honest failure on singular matrices",
         check(zero_row, true, "singular",
               "Return Status::singular for a zero pivot, or not_converged from an iteration")},
        {"repeatability", [&registry, method] { return is_repeatable(registry, method); }}};
}

}  // namespace harness
