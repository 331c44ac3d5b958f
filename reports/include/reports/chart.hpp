#pragma once

#include <span>
#include <string>
#include <vector>

namespace reports {

struct Point {
    double x = 0;
    double y = 0;
};

struct Curve {
    enum class Look { line, line_and_markers, markers, steps };

    std::string label{};
    std::vector<Point> points{};  ///< Those that the axes cannot show are left out.
    Look look = Look::line;
    std::size_t style = 0;         ///< Curves of one style have one colour, dash and marker.
    std::string detail{};          ///< Shown on hover, in place of the label.
    std::vector<double> ticks{};   ///< Places to mark in a strip under the plot, such as a mesh.
    std::vector<double> marked{};  ///< The x of the points of a line that get a marker, increasing.
};

struct Axis {
    std::string label{};
    bool is_logarithmic = false;
    std::vector<double> ticks{};  ///< Whole numbers to label in place of round ones, increasing.
};

struct Chart {
    std::string title{};
    Axis x{}, y{};
    std::vector<Curve> curves{};
    std::vector<int> slopes{};  ///< Orders p, each drawn as a guide y ~ x^-p.
    bool has_diagonal = false;  ///< The line y = x.
    bool keeps_twins = false;   ///< That curves coincide is what it is to show.

    /// Whether there is no point that the axes can show.
    [[nodiscard]] bool empty() const;
};

/// One SVG image with the charts below each other. It needs no script, style sheet or font file.
std::string to_svg(std::span<const Chart> charts);

}  // namespace reports
