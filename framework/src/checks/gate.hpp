#pragma once

#include "accuracy/spectrum.hpp"
#include "meshing/attempt.hpp"

#include <functional>

/// The one gate through which every solution passes before it is called solved, whatever the methods, the mesh and the
/// way that it was found. That the discrete equations are met has been settled by the Task that solved them.
namespace bvplab {

/// Solves the same problem with the reference method, from a solution nearby or, if that is empty, from the start.
/// Its result has passed the gate itself. Status::not_applicable says that there is no reference method.
using SecondOpinion = std::function<Attempt(const Solution& nearby)>;

enum class Passage {
    decided,
    /// It was refused since its error is above its own estimate, and is now in its accuracy. A finer mesh may pass.
    underestimated,
};

/// Turns a success into a failure unless all checks pass. A missed tolerance may become a verdict on the problem.
Passage pass_gate(Run& run, const Problem& problem, Attempt& found, const SecondOpinion& ask);

/// The same for eigenvalues. `ask` gives those of the reference method.
void pass_gate(Run& run, const SpectrumMeasure& measure, Eigenpairs& found, const std::function<Eigenpairs()>& ask);

/// The part of that which applies to the eigenvalues of an Eigensolver, whose `name` it is.
void hold_against_opinion(const Run& run, const SpectrumMeasure& measure, Eigenpairs& found, const Eigenpairs& opinion,
                          const std::string& name);

/// The part of the gate that needs no solution, so that a hopeless problem is not solved first.
Outcome check_before_solving(const Run& run, const Problem& problem);

/// The part that also holds for a step on the way: Newton's method may step over a pole and find a false solution.
void check_for_poles(Run& run, const Problem& problem, Attempt& found);

/// Whether an answer whose distance from a second opinion is `apart` is within the tolerance, as far as the
/// opinion's own `uncertainty` lets one tell.
bool agrees_with_opinion(double apart, double uncertainty, double tolerance);

}  // namespace bvplab
