#include "escape.hpp"
#include "scale.hpp"

#include <reports/chart.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace reports {
namespace {

constexpr double image_width = 560;
constexpr double plot_left = 78;
constexpr double plot_right = 540;
constexpr double plot_top = 32;
constexpr double plot_bottom = 282;
constexpr double character_width = 7.3;  ///< At 12 pixels, on the wide side.

struct Style {
    const char* colour;
    const char* dash;
    const char* marker;
};

/// The colours are Okabe and Ito's, which colour-blind readers tell apart. Markers and dashes differ as well.
Style style_of(std::size_t index) {
    constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
    constexpr std::array dashes{"none", "7 3", "2 3"};
    constexpr std::array markers{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3-3h6v6h-6z", "m0-4.5l4 7.5h-8z",
                                 "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z", "m0 4.5l4-7.5h-8z"};
    return {colours.at(index % colours.size()), dashes.at(index / colours.size() % dashes.size()),
            markers.at(index % markers.size())};
}

bool fits(const Axis& axis, double value) {
    return std::abs(value) < 1e300 && (!axis.is_logarithmic || value > 1e-300);
}

std::vector<Point> shown_points(const Chart& chart, const Curve& curve) {
    std::vector<Point> points = curve.points;
    std::erase_if(points, [&](Point p) { return !fits(chart.x, p.x) || !fits(chart.y, p.y); });
    return points;
}

Scale scale_for(const Chart& chart, double Point::*coordinate, const Axis& axis, double first_pixel,
                double last_pixel) {
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (const Curve& curve : chart.curves) {
        for (const Point& point : shown_points(chart, curve)) {
            least = std::min(least, point.*coordinate);
            most = std::max({most, point.*coordinate, chart.has_diagonal ? point.x : most});
        }
    }
    return least <= most ? Scale(least, most, axis.is_logarithmic, first_pixel, last_pixel)
                         : Scale(1, 1, axis.is_logarithmic, first_pixel, last_pixel);
}

class Panel {
public:
    explicit Panel(const Chart& chart)
        : chart_(&chart),
          x_(scale_for(chart, &Point::x, chart.x, plot_left, plot_right)),
          y_(scale_for(chart, &Point::y, chart.y, plot_bottom, plot_top)) {
        draw_axes();
        draw_guides();
        height = plot_bottom + 42;
        for (std::size_t i = 0; i < chart.curves.size(); ++i) draw_curve(i);
        if (chart.curves.size() > 1 || (!chart.curves.empty() && chart.curves[0].label != chart.y.label)) draw_legend();
        height += 8;
    }

    std::string markup;
    double height = 0;

private:
    template <class... Values>
    void add(fmt::format_string<Values...> format, Values&&... values) {
        fmt::format_to(std::back_inserter(markup), format, std::forward<Values>(values)...);
    }

    void draw_axes() {
        add(R"(<text x="{}" y="19" font-size="13" font-weight="bold">{}</text>)", 12,
            xml_text(shortened(chart_->title, 64)));
        std::string grid;
        add(R"(<g text-anchor="middle">)");
        for (const Tick& tick : chart_->x.ticks.empty() ? x_.ticks() : x_.ticks_among(chart_->x.ticks)) {
            grid += fmt::format("M{:.1f} {}V{}", x_.pixel(tick.value), plot_top, plot_bottom);
            const double half = character_width * static_cast<double>(character_count(tick.label)) / 2;
            if (x_.pixel(tick.value) + half > image_width) continue;
            add(R"(<text x="{:.0f}" y="{}">{}</text>)", x_.pixel(tick.value), plot_bottom + 16, tick.label);
        }
        add(R"(<text x="{}" y="{}">{}</text>)", (plot_left + plot_right) / 2, plot_bottom + 34,
            xml_text(shortened(chart_->x.label, 64)));
        add(R"x(<text transform="translate(14 {}) rotate(-90)">{}</text></g><g text-anchor="end">)x",
            (plot_top + plot_bottom) / 2, xml_text(shortened(chart_->y.label, 36)));
        for (const Tick& tick : y_.ticks()) {
            grid += fmt::format("M{} {:.1f}H{}", plot_left, y_.pixel(tick.value), plot_right);
            const char* squeeze =
                character_count(tick.label) > 7 ? R"( textLength="52" lengthAdjust="spacingAndGlyphs")" : "";
            add(R"(<text x="{}" y="{:.0f}"{}>{}</text>)", plot_left - 5, y_.pixel(tick.value) + 4, squeeze, tick.label);
        }
        add(R"(</g><path d="{}" stroke="#e4e4e4"/><path d="M{} {}H{}V{}H{}z" fill="none" stroke="#777"/>)", grid,
            plot_left, plot_top, plot_right, plot_bottom, plot_left);
    }

    void draw_guide(Point from, Point to) {
        add(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#888" stroke-dasharray="4 3"/>)", from.x, from.y, to.x,
            to.y);
    }

    /// The slopes fan out from one point at the lower left, which falling curves leave free.
    void draw_guides() {
        const double low = std::max(x_.least(), y_.least());
        const double high = std::min(x_.most(), y_.most());
        if (chart_->has_diagonal && low < high)
            draw_guide({x_.pixel(low), y_.pixel(low)}, {x_.pixel(high), y_.pixel(high)});
        if (chart_->slopes.empty()) return;
        const double per_order = (y_.pixel(1) - y_.pixel(2)) / (x_.pixel(2) - x_.pixel(1));
        const double run = std::min(190.0, 80 / (per_order * std::ranges::max(chart_->slopes)));
        const Point origin{plot_left + 10, plot_bottom - 12 - run * per_order * std::ranges::max(chart_->slopes)};
        double label_y = -HUGE_VAL;
        double label_x = 0;
        for (const int slope : chart_->slopes) {
            const Point end{origin.x + run, origin.y + run * per_order * slope};
            draw_guide(origin, end);
            label_x = end.y - label_y < 11 ? label_x + 16 : end.x + 3;
            label_y = label_x > end.x + 3 ? label_y : end.y;
            add(R"(<text x="{:.0f}" y="{:.0f}" font-size="10" fill="#555">{}</text>)", label_x, end.y + 4, slope);
        }
    }

    [[nodiscard]] std::string path_through(const std::vector<Point>& points, bool has_steps) const {
        std::string path;
        Point last{-HUGE_VAL, 0};
        for (const Point& point : points) {
            const Point pixel{x_.pixel(point.x), y_.pixel(point.y)};
            if (std::abs(pixel.x - last.x) + std::abs(pixel.y - last.y) < 1 && &point != &points.back()) continue;
            path += fmt::format(fmt::runtime(path.empty() ? "M{:.1f} {:.1f}"
                                             : has_steps  ? "H{:.1f}V{:.1f}"
                                                          : " {:.1f} {:.1f}"),
                                pixel.x, pixel.y);
            last = pixel;
        }
        return path;
    }

    void draw_curve(std::size_t index) {
        const Curve& curve = chart_->curves[index];
        const Style style = style_of(curve.style);
        const std::vector<Point> points = shown_points(*chart_, curve);
        add(R"(<g class="curve" data-curve="{0}" fill="{1}"><title>{2}</title>)", index, style.colour,
            xml_text(shortened(curve.detail.empty() ? curve.label : curve.detail, 200)));
        if (curve.look != Curve::Look::markers && points.size() > 1) {
            add(R"(<path d="{}" fill="none" stroke="{}" stroke-width="1.6" stroke-dasharray="{}"/>)",
                path_through(points, curve.look == Curve::Look::steps), style.colour, style.dash);
        }
        const bool has_markers =
            curve.look == Curve::Look::markers || curve.look == Curve::Look::line_and_markers || points.size() == 1;
        // A plain line gets a few invisible markers, for their values on hover.
        const std::size_t stride = has_markers ? 1 : 1 + points.size() / (chart_->curves.size() > 2 ? 6 : 24);
        for (std::size_t i = 0; i < points.size(); i += stride) {
            add(R"(<path d="M{:.1f} {:.1f}{}"{}><title>{:.4g}, {:.4g}</title></path>)", x_.pixel(points[i].x),
                y_.pixel(points[i].y), has_markers ? style.marker : "m-6-6h12v12h-12z",
                has_markers ? "" : R"( opacity="0")", points[i].x, points[i].y);
        }
        for (const Point& point : points) {
            if (std::ranges::binary_search(curve.marked, point.x))
                add(R"(<path d="M{:.1f} {:.1f}{}"/>)", x_.pixel(point.x), y_.pixel(point.y), style.marker);
        }
        if (!curve.ticks.empty()) draw_ticks(curve, style);
        add("</g>");
    }

    void draw_ticks(const Curve& curve, const Style& style) {
        std::string path;
        double last = -HUGE_VAL;
        for (const double x : curve.ticks) {
            const double pixel = std::clamp(x_.pixel(x), plot_left, plot_right);
            if (!(pixel - last >= 1)) continue;
            path += fmt::format("M{:.1f} {}v8", pixel, height);
            last = pixel;
        }
        add(R"(<path d="{}" stroke="{}"/><text x="{}" y="{}" font-size="10" text-anchor="end">mesh</text>)", path,
            style.colour, plot_left - 5, height + 8);
        height += 13;
    }

    void draw_legend() {
        double x = 12;
        for (std::size_t i = 0; i < chart_->curves.size(); ++i) {
            const Curve& curve = chart_->curves[i];
            const Style style = style_of(curve.style);
            const std::string label = shortened(curve.label, 70);
            const double width = 34 + character_width * static_cast<double>(character_count(label));
            if (x > 12 && x + width > image_width) {
                x = 12;
                height += 17;
            }
            add(R"(<g class="key" data-curve="{}"><title>{}</title>)", i,
                xml_text(shortened(curve.detail.empty() ? curve.label : curve.detail, 200)));
            if (curve.look != Curve::Look::markers) {
                add(R"(<path d="M{} {}h22" stroke="{}" stroke-width="1.6" stroke-dasharray="{}"/>)", x, height + 9,
                    style.colour, style.dash);
            }
            if (curve.look == Curve::Look::markers || curve.look == Curve::Look::line_and_markers ||
                !curve.marked.empty()) {
                add(R"(<path d="M{} {}{}" fill="{}"/>)", x + 11, height + 9, style.marker, style.colour);
            }
            add(R"(<text x="{}" y="{}">{}</text></g>)", x + 27, height + 13, xml_text(label));
            x += width + 6;
        }
        height += 17;
    }

    const Chart* chart_;
    Scale x_, y_;
};

}  // namespace

bool Chart::empty() const {
    return std::ranges::all_of(curves, [&](const Curve& curve) { return shown_points(*this, curve).empty(); });
}

std::string to_svg(std::span<const Chart> charts) {
    std::string panels;
    double height = 0;
    for (const Chart& chart : charts) {
        const Panel panel(chart);
        panels += fmt::format(R"x(<g class="panel" transform="translate(0 {})">{}</g>)x", height, panel.markup);
        height += panel.height;
    }
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" )"
        R"(aria-label="{2}" font-family="Helvetica,Arial,sans-serif" font-size="12" fill="#222">)"
        R"(<rect width="{0}" height="{1}" fill="#fff"/>{3}</svg>)"
        "\n",
        image_width, height, charts.empty() ? "" : xml_text(charts[0].title), panels);
}

}  // namespace reports
