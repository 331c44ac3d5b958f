#pragma once

#include "support/solving.hpp"

#include <functional>

/// The given functions as a solution on equal intervals, made without a solve. All unknowns are 0.
inline bvplab::Solution sampled(const bvplab::Problem& problem,
                                const std::vector<std::function<double(double)>>& functions,
                                std::size_t intervals = 16) {
    const std::vector fractions{0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0};
    const bvplab::Mesh mesh = bvplab::Mesh::uniform(problem, intervals);
    std::vector<double> values;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        for (const double t : fractions) {
            for (const auto& function : functions) values.push_back(function(mesh.point(i, t)));
        }
    }
    return bvplab::Solution::from_samples(problem, mesh, fractions, values,
                                          std::vector<double>(problem.unknown_count()));
}
