#pragma once

#include <bvplab/problem.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace bvplab {

/// Increasing nodes. Some are *breaks*, where the equations may jump; both ends are. Copies are cheap.
class BVPLAB_API Mesh {
public:
    /// A mesh without nodes, of which only intervals() may be asked.
    Mesh() = default;
    /// Throws InputError unless there are two nodes or more, they increase, and each break is one of them.
    explicit Mesh(std::vector<double> nodes, std::span<const double> breaks = {});
    /// As near equal intervals as the problem's breakpoints allow, and at least one between any two.
    [[nodiscard]] static Mesh uniform(const Problem& problem, std::size_t intervals);

    [[nodiscard]] std::size_t intervals() const { return data_ ? data_->nodes.size() - 1 : 0; }
    [[nodiscard]] std::span<const double> nodes() const { return data_->nodes; }
    [[nodiscard]] double operator[](std::size_t node) const { return data_->nodes[node]; }
    [[nodiscard]] double width(std::size_t interval) const { return (*this)[interval + 1] - (*this)[interval]; }
    /// The indices of the nodes that are breaks, increasing.
    [[nodiscard]] std::span<const std::size_t> breaks() const { return data_->breaks; }

    /// The point at the fraction `t` of an interval. At t = 0 or 1 on an interior break it lies a few rounding
    /// errors inside, so that a jumping coefficient takes this interval's value.
    [[nodiscard]] double point(std::size_t interval, double t) const;
    /// The interval that holds `x`; at a node the one to its right, and beyond an end the nearest.
    [[nodiscard]] std::size_t interval_at(double x) const;
    /// The index of the node at `x`, such as a condition point. Throws InputError if there is none.
    [[nodiscard]] std::size_t node_at(double x) const;
    /// node_at() for each of the points.
    [[nodiscard]] std::vector<std::size_t> nodes_at(std::span<const double> points) const;
    /// Every interval cut in two.
    [[nodiscard]] Mesh halved() const;

private:
    struct Data {
        std::vector<double> nodes;
        std::vector<std::size_t> breaks;
    };
    std::shared_ptr<const Data> data_;
};

}  // namespace bvplab
