#pragma once

#include "cli/output.hpp"
#include "commands/reply.hpp"

#include <bvplab/eigenvalues.hpp>

namespace harness {

/// One eigenvalue computation, as it is printed.
struct SpectrumAnswer {
    const bvplab::Problem* problem;
    bvplab::Spectrum spectrum;
    double seconds;
    std::string mesh_family;
    std::vector<double> x{};

    [[nodiscard]] std::size_t count() const { return spectrum.solved() ? spectrum.eigenvalues.size() : 0; }
    [[nodiscard]] std::size_t function_count() const { return spectrum.solved() ? spectrum.eigenfunctions.size() : 0; }
    [[nodiscard]] std::vector<double> states(std::size_t index) const {
        std::vector<double> z(x.size() * problem->state_count());
        spectrum.eigenfunctions[index].states(x, z);
        return z;
    }
    [[nodiscard]] std::vector<Found> eigenfunctions() const {
        std::vector<Found> all;
        for (std::size_t i = 0; i < function_count(); ++i) all.push_back({problem, &spectrum.eigenfunctions[i]});
        return all;
    }
};

/// One object, which starts with the fields of `out`.
std::string json_of(const SpectrumAnswer& answer, Json out = Json::object());
/// A row per eigenvalue and point.
void print_as_csv(const SpectrumAnswer& answer);
void print_summary(const SpectrumAnswer& answer, const ProblemSource& source);
std::vector<reports::Chart> charts_of(const SpectrumAnswer& answer, const std::string& name);

}  // namespace harness
