#pragma once

#include "graph/piecewise.hpp"

#include <bvplab/internal/document.hpp>

namespace bvplab {

/// Measured data, from [tables.NAME].
struct Table {
    std::string name, where;
    Piecewise curve;
    bool refuses_outside;  ///< Then the curve is constant there, so that an iteration may pass through.
    std::string file{};

    [[nodiscard]] double least() const { return curve.knots().front(); }
    [[nodiscard]] double most() const { return curve.knots().back(); }
    /// "the table k, which runs from 300 to 600", and what to do about a value beyond that.
    [[nodiscard]] std::string range_and_advice() const;
};

/// `origin` is the path of the problem file. Throws InputError.
Table read_table(const Document& document, const toml::node& node, const std::string& name, const std::string& origin);

}  // namespace bvplab
