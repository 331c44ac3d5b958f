#include "staircase.hpp"

#include "panel.hpp"

#include <array>
#include <type_traits>

namespace abd {
namespace {

template <std::size_t value>
using Fixed = std::integral_constant<std::size_t, value>;

template <class Size>
constexpr bool is_fixed = !std::is_same_v<Size, std::size_t>;

template <class Size>
constexpr bool is_wide(Size n) {
    return !is_fixed<Size> && n >= least_wide_size;
}

double largest_term(const double* row, const double* scales, std::size_t count) {
    double largest = std::numeric_limits<double>::min();
    for (std::size_t j = 0; j < count; ++j) largest = std::max(largest, std::abs(row[j]) * scales[j]);
    return largest;
}

}  // namespace

/// With both sizes fixed, a panel stays in registers. With the first alone, the loops along its rows unroll.
template <class Action>
auto Staircase::with_sizes(const Stretch& stretch, const Action& action) {
    if (size_ == a_->states()) {
        if (size_ == 2 && stretch.carried == 1) return action(Fixed<2>(), Fixed<1>());
        if (size_ == 3 && stretch.carried == 1) return action(Fixed<3>(), Fixed<1>());
        if (size_ == 3 && stretch.carried == 2) return action(Fixed<3>(), Fixed<2>());
        if (size_ == 4 && stretch.carried == 2) return action(Fixed<4>(), Fixed<2>());
    }
    switch (size_) {
        case 1: return action(Fixed<1>(), stretch.carried);
        case 2: return action(Fixed<2>(), stretch.carried);
        case 3: return action(Fixed<3>(), stretch.carried);
        case 4: return action(Fixed<4>(), stretch.carried);
        case 5: return action(Fixed<5>(), stretch.carried);
        case 6: return action(Fixed<6>(), stretch.carried);
        case 7: return action(Fixed<7>(), stretch.carried);
        case 8: return action(Fixed<8>(), stretch.carried);
        default: return action(size_, stretch.carried);
    }
}

/// Goes by the values, so a condition whose other derivatives vanish at this iterate counts as separated.
void Staircase::sort_conditions() {
    const std::size_t n = a_->states();
    const auto nodes = a_->condition_nodes();
    node_rows_.clear();
    coupled_.clear();
    for (std::size_t condition = 0; condition < n + a_->constants(); ++condition) {
        const double* row = &a_->conditions()[condition * a_->condition_width()];
        std::size_t count = 0;
        NodeRow single{0, condition, nodes.size(), no_sum};
        for (std::size_t place = 0; place < nodes.size(); ++place) {
            if (std::all_of(row + place * n, row + (place + 1) * n, [](double value) { return value == 0; })) continue;
            single = {nodes[place], condition, place, no_sum};
            ++count;
        }
        if (count < 2) {
            node_rows_.push_back(single);
            continue;
        }
        node_rows_.push_back({0, condition, nodes[0] == 0 ? 0 : nodes.size(), coupled_.size()});
        node_rows_.push_back({a_->intervals(), condition, nodes.size(), coupled_.size()});
        coupled_.push_back(condition);
    }
    std::ranges::sort(std::span(node_rows_.data(), node_rows_.size()), {},
                      [](const NodeRow& row) { return std::pair(row.node, row.condition); });
    size_ = n + a_->constants() + coupled_.size();
}

/// The last stretch is empty, and stands for the square system of the last node.
void Staircase::plan_stretches() {
    stretches_.clear();
    std::size_t offset = 0;
    for (std::size_t first = 0, carried = 0;;) {
        while (carried < size_ && node_rows_[carried].node == first) ++carried;
        const std::size_t end = carried < size_ ? node_rows_[carried].node : a_->intervals();
        stretches_.push_back({first, end, carried, offset});
        if (first == a_->intervals()) break;
        offset += (end - first) * (size_ + carried) * 2 * size_;
        first = end;
    }
    if (offset + size_ * size_ > capacity_) {
        capacity_ = offset + size_ * size_;
        panels_.reset(new double[capacity_]);  // NOLINT(modernize-make-unique): it would fill them with zeros
    }
    pivots_.resize((a_->intervals() + 1) * size_);
    small_.resize(size_ * (size_ + 6));
    scales_ = small_.data();
    weights_ = scales_ + 2 * size_;
    column_ = weights_ + 2 * size_;
    carried_rows_ = column_ + 2 * size_;

    const std::size_t n = a_->states();
    std::copy_n(a_->column_scales().begin(), n, scales_);
    std::ranges::copy(a_->column_scales().last(a_->constants()), scales_ + n);
    for (std::size_t sum = 0; sum < coupled_.size(); ++sum) {
        double& scale = scales_[n + a_->constants() + sum] = 0;
        for (std::size_t place = 0; place < a_->condition_nodes().size(); ++place) {
            scale = std::max(
                scale, largest_term(&a_->conditions()[coupled_[sum] * a_->condition_width() + place * n], scales_, n));
        }
    }
    std::copy_n(scales_, size_, scales_ + size_);
}

/// A running sum starts as s - C z = 0 at the first node, and ends as s + P p = b at the last.
void Staircase::add_node_row(const NodeRow& row, std::size_t index) {
    const std::size_t n = a_->states();
    const double* source = &a_->conditions()[row.condition * a_->condition_width()];
    double* const target = carried_rows_ + index * size_;
    const bool starts_sum = row.sum != no_sum && row.node == 0;
    std::fill_n(target, size_, 0.0);
    for (std::size_t j = 0; j < n && row.place < a_->condition_nodes().size(); ++j) {
        target[j] = starts_sum ? -source[row.place * n + j] : source[row.place * n + j];
    }
    if (!starts_sum) std::copy_n(source + a_->condition_nodes().size() * n, a_->constants(), target + n);
    if (row.sum != no_sum) target[n + a_->constants() + row.sum] = 1;
    weights_[index] = 1 / largest_term(target, scales_, size_);
}

void Staircase::fill_extended(std::size_t interval, double* rows) const {
    const std::size_t n = a_->states();
    const std::size_t constants = a_->constants();
    const std::size_t width = 2 * size_;
    std::fill_n(rows, size_ * width, 0.0);
    for (std::size_t row = 0; row < n; ++row) {
        const double* source = &a_->interval(interval)[row * (2 * n + constants)];
        for (std::size_t j = 0; j < n; ++j) {
            rows[row * width + j] = source[j];
            rows[row * width + size_ + j] = source[n + j];
        }
        for (std::size_t j = 0; j < constants; ++j) rows[row * width + n + j] = source[2 * n + j];
    }
    for (std::size_t row = n; row < size_; ++row) {
        rows[row * width + row] = -1;
        rows[row * width + size_ + row] = 1;
    }
    if (coupled_.empty()) return;
    const auto nodes = a_->condition_nodes();
    const auto place = static_cast<std::size_t>(std::ranges::lower_bound(nodes, interval + 1) - nodes.begin());
    for (std::size_t sum = 0; sum < coupled_.size() && place < nodes.size() && nodes[place] == interval + 1; ++sum) {
        const double* source = &a_->conditions()[coupled_[sum] * a_->condition_width() + place * n];
        for (std::size_t j = 0; j < n; ++j) rows[(n + constants + sum) * width + size_ + j] = -source[j];
    }
}

template <class Size, class Carried>
bool Staircase::factor_stretch(Size n, Carried carried, const Stretch& stretch) {
    const std::size_t rows = n + carried;
    const std::size_t width = 2 * n;
    std::array<double, 48> small_panel;  // Each part is written before it is read
    std::array<double, 6> small_weights;
    std::array<double, 8> small_carried;
    double* const weights = is_fixed<Carried> ? small_weights.data() : weights_;
    double* const kept = is_fixed<Carried> ? small_carried.data() : carried_rows_;
    for (std::size_t i = 0; i < carried; ++i) weights[i] = weights_[i];
    for (std::size_t i = 0; i < carried * n; ++i) kept[i] = carried_rows_[i];

    bool is_regular = true;
    double* stored = &panels_[stretch.offset];
    for (std::size_t interval = stretch.first; interval < stretch.end; ++interval, stored += rows * width) {
        double* const panel = is_fixed<Carried> ? small_panel.data() : stored;
        for (std::size_t row = 0; row < carried; ++row) {
            for (std::size_t j = 0; j < width; ++j) panel[row * width + j] = j < n ? kept[row * n + j] : 0;
        }
        if constexpr (is_fixed<Carried>) {
            const double* source = a_->interval(0).data() + interval * n * width;
            for (std::size_t i = 0; i < n * width; ++i) panel[carried * width + i] = source[i];
        } else if (n == a_->states()) {
            std::copy_n(a_->interval(interval).data(), n * width, panel + carried * width);
        } else {
            fill_extended(interval, panel + carried * width);
        }
        for (std::size_t row = carried; row < rows; ++row)
            weights[row] = 1 / (is_wide(n) ? wide_.largest_term : largest_term)(panel + row * width, scales_, width);
        is_regular &= is_wide(n) ? wide_.eliminate(panel, rows, width, n, weights, &pivots_[interval * n], team_)
                                 : eliminate<is_fixed<Carried>>(panel, rows, width, n, weights, &pivots_[interval * n]);
        for (std::size_t row = 0; row < carried; ++row) {
            weights[row] = weights[n + row];
            for (std::size_t j = 0; j < n; ++j) kept[row * n + j] = panel[(n + row) * width + n + j];
        }
        for (std::size_t i = 0; is_fixed<Carried> && i < rows * width; ++i) stored[i] = panel[i];
    }
    for (std::size_t i = 0; i < carried; ++i) weights_[i] = weights[i];
    for (std::size_t i = 0; i < carried * n; ++i) carried_rows_[i] = kept[i];
    return is_regular;
}

bool Staircase::factor(const bvplab::AlmostBlockDiagonalMatrix& a) {
    a_ = &a;
    sort_conditions();
    plan_stretches();
    if (is_wide(size_)) wide_ = wide_kernels();
    bool is_regular = true;
    std::size_t joined = 0;
    for (const Stretch& stretch : stretches_) {
        for (; joined < stretch.carried; ++joined) add_node_row(node_rows_[joined], joined);
        if (stretch.first == stretch.end) break;
        is_regular &= with_sizes(stretch, [&](auto n, auto carried) { return factor_stretch(n, carried, stretch); });
    }
    double* const last = std::copy_n(carried_rows_, size_ * size_, &panels_[stretches_.back().offset]) - size_ * size_;
    std::uint32_t* const pivots = &pivots_[a.intervals() * size_];
    is_regular &= is_wide(size_) ? wide_.eliminate(last, size_, size_, size_, weights_, pivots, team_)
                                 : eliminate<false>(last, size_, size_, size_, weights_, pivots);
    return is_regular;
}

template <class Size, class Carried>
void Staircase::forward(Size n, Carried carried, const Stretch& stretch, const double* b, double* y) {
    const std::size_t states = is_fixed<Carried> ? std::size_t{n} : a_->states();
    std::array<double, 6> small_column;  // Each part is written before it is read
    double* const column = is_fixed<Carried> ? small_column.data() : column_;
    for (std::size_t row = 0; row < carried; ++row) column[row] = column_[row];
    const double* panel = &panels_[stretch.offset];
    for (std::size_t interval = stretch.first; interval < stretch.end; ++interval, panel += (n + carried) * 2 * n) {
        for (std::size_t row = 0; row < n; ++row) column[carried + row] = row < states ? b[interval * states + row] : 0;
        is_wide(n)
            ? wide_.follow_elimination(panel, n + carried, 2 * n, n, &pivots_[interval * n], column)
            : follow_elimination<is_fixed<Carried>>(panel, n + carried, 2 * n, n, &pivots_[interval * n], column);
        for (std::size_t row = 0; row < n; ++row) y[interval * n + row] = column[row];
        for (std::size_t row = 0; row < carried; ++row) column[row] = column[n + row];
    }
    for (std::size_t row = 0; row < carried; ++row) column_[row] = column[row];
}

template <class Size, class Carried>
void Staircase::backward(Size n, Carried carried, const Stretch& stretch, double* y) const {
    for (std::size_t interval = stretch.end; interval-- > stretch.first;) {
        const double* panel = &panels_[stretch.offset + (interval - stretch.first) * (n + carried) * 2 * n];
        is_wide(n) ? wide_.substitute_back(panel, 2 * n, n, y + interval * n)
                   : substitute_back(panel, 2 * n, n, y + interval * n);
    }
}

void Staircase::solve(std::span<const double> b, std::span<double> x) {
    const std::size_t n = a_->states();
    const std::size_t last = a_->intervals();
    if (size_ != n) extended_.resize((last + 1) * size_);
    double* const y = size_ == n ? x.data() : extended_.data();
    std::size_t joined = 0;
    for (const Stretch& stretch : stretches_) {
        for (; joined < stretch.carried; ++joined) {
            const NodeRow& row = node_rows_[joined];
            column_[joined] = row.sum != no_sum && row.node == 0 ? 0 : b[last * n + row.condition];
        }
        if (stretch.first == stretch.end) break;
        with_sizes(stretch, [&](auto size, auto carried) { forward(size, carried, stretch, b.data(), y); });
    }
    const double* square = &panels_[stretches_.back().offset];
    follow_elimination<false>(square, size_, size_, size_, &pivots_[last * size_], column_);
    std::copy_n(column_, size_, y + last * size_);
    substitute_back(square, size_, size_, y + last * size_);
    for (std::size_t i = stretches_.size() - 1; i-- > 0;) {
        with_sizes(stretches_[i], [&](auto size, auto carried) { backward(size, carried, stretches_[i], y); });
    }
    if (size_ == n) return;
    for (std::size_t node = 0; node <= last; ++node) {
        for (std::size_t j = 0; j < n; ++j) x[node * n + j] = y[node * size_ + j];
    }
    std::copy_n(y + n, a_->constants(), x.data() + (last + 1) * n);
}

}  // namespace abd
