#include "scale.hpp"

#include "escape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace reports {

Scale::Scale(double least, double most, bool is_logarithmic, double first_pixel, double last_pixel)
    : low_(is_logarithmic ? std::log10(least) : least),
      high_(is_logarithmic ? std::log10(most) : most),
      is_logarithmic_(is_logarithmic),
      first_pixel_(first_pixel),
      last_pixel_(last_pixel) {
    const double size = std::max(std::abs(low_), std::abs(high_));
    double margin = 0.04 * (high_ - low_);
    if (is_logarithmic) {
        margin = std::max(margin, (0.8 - (high_ - low_)) / 2);
    } else if (high_ - low_ <= 1e-6 * size + 1e-290) {
        margin = size > 1e-290 ? 0.1 * size : 1;
    }
    low_ -= margin;
    high_ += margin;
}

double Scale::pixel(double value) const {
    return first_pixel_ +
           (last_pixel_ - first_pixel_) * (((is_logarithmic_ ? std::log10(value) : value) - low_) / (high_ - low_));
}

double Scale::least() const { return is_logarithmic_ ? std::pow(10, low_) : low_; }
double Scale::most() const { return is_logarithmic_ ? std::pow(10, high_) : high_; }

std::vector<Tick> Scale::linear_ticks() const {
    const double rough = (high_ - low_) / 6;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    const int digits = std::max(4, 2 + static_cast<int>(std::log10(std::max(-low_, high_) / step)));
    std::vector<Tick> ticks;
    for (int i = 0; i < 12; ++i) {
        const double value = (std::ceil(low_ / step) + i) * step + 0.0;
        if (value <= high_) ticks.push_back({value, fmt::format("{:.{}g}", value, digits)});
    }
    return ticks;
}

std::vector<Tick> Scale::ticks_among(const std::vector<double>& values) const {
    constexpr double least_gap = 40;
    std::vector<Tick> ticks;
    for (const double value : values) {
        const bool has_room = ticks.empty() || std::abs(pixel(value) - pixel(ticks.back().value)) >= least_gap;
        if (value >= least() && value <= most() && has_room) ticks.push_back({value, fmt::format("{:g}", value)});
    }
    return ticks;
}

std::vector<Tick> Scale::ticks() const {
    if (!is_logarithmic_) return linear_ticks();
    const int stride = 1 + static_cast<int>((high_ - low_) / 8);
    const bool is_short = high_ - low_ < 2.2;
    std::vector<Tick> ticks;
    for (auto exponent = static_cast<int>(std::floor(low_)); exponent <= high_; ++exponent) {
        for (const int digit : {1, 2, 5}) {
            const double place = exponent + std::log10(digit);
            if (place < low_ || place > high_ || exponent % stride != 0 || (digit > 1 && !is_short)) continue;
            const double value = digit * std::pow(10, exponent);
            const bool is_plain = low_ > -2.5 && high_ < 4.5;
            ticks.push_back({value, is_plain
                                        ? fmt::format("{:g}", value)
                                        : (digit > 1 ? fmt::format("{}·", digit) : "") + "10" + superscript(exponent)});
        }
    }
    return ticks;
}

}  // namespace reports
