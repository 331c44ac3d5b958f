#pragma once

#include "accuracy/local_errors.hpp"
#include "meshing/next_step.hpp"

/// The one refinement loop, for problems and eigenproblems alike.
namespace bvplab {

/// How a solve went. A hopeless failure is one that no other mesh would mend.
struct Trial : Outcome {
    bool is_hopeless = false;
};

/// What the loop refines a mesh for. It keeps the last result, of which the later members speak.
class Refinable {
public:
    struct Errors : Trial {
        double error = 0;
        double rounding = 0;
    };

    virtual ~Refinable() = default;

    /// `history` holds the earlier rounds.
    [[nodiscard]] virtual Trial solve_on(const Mesh& mesh, std::span<const Round> history) = 0;
    [[nodiscard]] virtual const LocalErrors& local_errors() const = 0;
    /// Whether the mesh would show all that the solution may hold. What it would not is noted for the next mesh.
    [[nodiscard]] virtual bool check_adequacy() = 0;
    /// The relative error of the result, by a second solve.
    [[nodiscard]] virtual Errors estimate() = 0;
    [[nodiscard]] virtual Mesh next_mesh(const MeshChange& change) = 0;
};

struct Ending {
    Action action;  ///< Action::accept, or why it stopped.
    Trial failure;  ///< For Action::stop_failed.
    bool was_estimating = false;
    bool was_adequate = true;  ///< The last mesh.
};

Ending refine(Run& run, Refinable& subject, Mesh first, const RefinementPolicy& policy);

}  // namespace bvplab
