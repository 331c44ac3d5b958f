#pragma once

#include "analysis/layers.hpp"
#include "meshing/mesh_design.hpp"

/// A mesh that steps over a layer or a narrow term may not show that it does. These limits resolve them from the start.
namespace bvplab {

/// How finely a method must resolve a mode exp(rate x) to reach a tolerance.
struct Resolution {
    Resolution(int method_order, double tolerance);

    int order;
    double step;  ///< The width of an interval, times the mode's rate.
};

/// `length` is that of the problem's interval. The layers at ends get Bakhvalov's mesh.
void limit_for_layers(const Layers& layers, Resolution resolution, double length, std::vector<WidthLimit>& limits);
/// Without these a mesh could miss a resonance.
void limit_for_oscillations(const Layers& layers, Resolution resolution, double length,
                            std::vector<WidthLimit>& limits);
void limit_for_narrow_terms(std::span<const Feature> features, int order, std::vector<WidthLimit>& limits);
/// The local errors show one jump, but not a band between two that no point falls into.
void limit_for_bands(std::span<const Feature> features, int order, double length, std::vector<WidthLimit>& limits);
/// One interval of this width on either side of `x`. The mesh grows geometrically away from it.
WidthLimit limit_at(double x, double width);

/// How many intervals the limits ask for, if none overlap.
double intervals_for(std::span<const WidthLimit> limits);

}  // namespace bvplab
