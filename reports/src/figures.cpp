#include "sections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace reports {
namespace {

constexpr std::size_t most_curves = 14;
constexpr std::size_t longest_stem = 100;

/// To the eye. The shorter curve may end early.
bool coincide(const Chart& chart, const Curve& a, const Curve& b) {
    const auto are_near = [](double u, double v, bool is_logarithmic) {
        return std::abs(u - v) <= (is_logarithmic ? 0.03 : 1e-4) * std::abs(u);
    };
    return !chart.keeps_twins && !a.points.empty() && a.ticks == b.ticks && b.points.size() <= a.points.size() &&
           std::equal(b.points.begin(), b.points.end(), a.points.begin(), [&](Point p, Point q) {
               return are_near(p.x, q.x, chart.x.is_logarithmic) && are_near(p.y, q.y, chart.y.is_logarithmic);
           });
}

void merge_curves(Figure& figure) {
    std::vector<Curve> kept;
    std::vector<std::vector<std::string>> labels;
    for (Curve& curve : figure.chart.curves) {
        if (Chart{{}, figure.chart.x, figure.chart.y, {curve}}.empty()) continue;
        const auto twin =
            std::ranges::find_if(kept, [&](const Curve& other) { return coincide(figure.chart, other, curve); });
        if (twin != kept.end()) {
            labels[twin - kept.begin()].push_back(curve.label);
            continue;
        }
        labels.push_back({curve.label});
        kept.push_back(std::move(curve));
    }
    for (std::size_t i = 0; i < kept.size(); ++i) {
        if (labels[i].size() == 1) continue;
        kept[i].detail = fmt::format("{}", fmt::join(labels[i], " = "));
        kept[i].label = kept[i].detail.size() <= 60
                            ? kept[i].detail
                            : fmt::format("{} and {} alike", labels[i][0], labels[i].size() - 1);
    }
    if (kept.size() > most_curves) {
        figure.caption +=
            fmt::format(" {} more curves are left out; results.csv has their data.", kept.size() - most_curves);
        kept.resize(most_curves);
    }
    figure.chart.curves = std::move(kept);
}

}  // namespace

std::vector<Figure> tidied(std::vector<Figure> figures) {
    for (Figure& figure : figures) merge_curves(figure);
    std::erase_if(figures, [](const Figure& figure) { return figure.chart.empty(); });
    return figures;
}

std::string file_stem(const std::string& name, std::size_t number) {
    std::string stem = fmt::format("{:03}-", number);
    for (const char c : name) {
        const bool is_plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
        if (is_plain || stem.back() != '-') stem += is_plain ? c : '-';
    }
    return stem.substr(0, std::min(stem.find_last_not_of('-') + 1, longest_stem));
}

}  // namespace reports
