#pragma once

#include "cli/output.hpp"
#include "measure/truth.hpp"

#include <reports/chart.hpp>

/// The parts of a record, as docs/results.md names them.
namespace harness {

double rounded(double value, int digits);

/// The method's own work, and beside it the framework's.
Json work_fields(const bvplab::Work& work, const bvplab::Checking& checking);
Json solution_fields(const bvplab::Problem& problem, const Truth& truth, const bvplab::Result& result);
Json spectrum_fields(const TrueSpectrum& truth, const bvplab::Spectrum& spectrum);

Json error_profile(const Truth& truth, const bvplab::Solution& solution);
/// The first function, so that its corners show, with its nodes.
Json own_curve(const bvplab::Solution& solution);
Json curve_json(const std::string& name, const std::vector<reports::Point>& points);

}  // namespace harness
