#pragma once

#include <string>
#include <vector>

namespace reports {

struct Tick {
    double value;
    std::string label;
};

/// Maps the values of an axis to pixels, and chooses its ticks.
class Scale {
public:
    /// Shows `least` to `most`, with a margin, between two pixel positions.
    Scale(double least, double most, bool is_logarithmic, double first_pixel, double last_pixel);

    [[nodiscard]] double pixel(double value) const;
    [[nodiscard]] double least() const;
    [[nodiscard]] double most() const;
    [[nodiscard]] std::vector<Tick> ticks() const;
    /// As many of the values as there is room to label.
    [[nodiscard]] std::vector<Tick> ticks_among(const std::vector<double>& values) const;

private:
    [[nodiscard]] std::vector<Tick> linear_ticks() const;

    double low_, high_;  ///< Decimal logarithms, if the axis is logarithmic.
    bool is_logarithmic_;
    double first_pixel_, last_pixel_;
};

}  // namespace reports
