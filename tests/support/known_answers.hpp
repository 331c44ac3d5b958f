#pragma once

#include "support/solving.hpp"

#include <bvplab/internal/problem_notes.hpp>

/// Solves a problem from a file, and holds the answer against its closed form and reference values.
inline void expect_known_answers(const bvplab::Problem& bvp, const bvplab::SolveOptions& options) {
    const bvplab::ProblemNotes& notes = *notes_of(bvp);
    const bvplab::Result result = solve(bvp, options);
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_FALSE(true_error(bvp, result.solution) > options.tolerance);
    for (const bvplab::ReferenceValue& known : notes.reference_values) {
        double size = 0;
        for (const double x : result.solution.mesh().nodes())
            size = std::max(size, std::abs(result.solution(x, known.function, known.derivative)));
        EXPECT_NEAR(result.solution(known.x, known.function, known.derivative), known.value, options.tolerance * size);
    }
    for (const bvplab::ReferenceOutput& known : notes.reference_outputs) {
        const auto found = std::ranges::find(result.outputs, known.name, &bvplab::Output::name);
        ASSERT_NE(found, result.outputs.end()) << known.name;
        const bvplab::Output& output = *found;
        double size = std::abs(known.value);
        for (std::size_t i = 0; i < output.curve.mesh().intervals(); ++i)
            size = std::max(size, std::abs(output.curve(output.curve.mesh()[i])));
        EXPECT_NEAR(output.curve.empty() ? output.value : output.curve(known.x), known.value, options.tolerance * size)
            << known.name;
    }
    for (const auto& constants : {notes.reference_constants, notes.exact_unknowns}) {
        for (const auto& [index, value] : constants)
            EXPECT_NEAR(result.solution.unknowns()[index], value, options.tolerance * std::abs(value));
    }
}

/// The same for an eigenproblem's reference values up to number `most`.
inline void expect_known_eigenvalues(const bvplab::Problem& bvp, std::size_t most,
                                     const bvplab::SolveOptions& options) {
    const auto& known = notes_of(bvp)->reference_constants;
    const bvplab::Spectrum spectrum =
        eigenvalues(bvp, std::clamp<std::size_t>(known.rbegin()->first, 4, most), options);
    ASSERT_TRUE(spectrum.solved()) << spectrum.message;
    const double spacing = (spectrum.eigenvalues[3] - spectrum.eigenvalues[0]) / 4;
    for (const auto& [number, value] : known) {
        if (number > most) break;
        EXPECT_NEAR(spectrum.eigenvalues[number - 1], value, options.tolerance * std::max(std::abs(value), spacing))
            << "number " << number;
    }
}
