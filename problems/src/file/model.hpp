#pragma once

#include "file/translator.hpp"

namespace bvplab {

/// A problem as nodes of a graph.
struct Model {
    /// What a leaf of Op::point_value stands for.
    struct PointValue {
        double x;
        std::size_t state;
    };

    Graph graph;
    ProblemShape shape;
    std::vector<std::size_t> first_states;
    std::vector<NodeId> f, g;
    std::vector<std::string> equation_places, condition_places;  ///< For messages, as in FileEntry::where.
    std::vector<NodeId> residuals;                               ///< The equations as written, left minus right.
    /// For one second-order equation: the factor of u'' as written, and its derivative along u.
    std::array<NodeId, 2> diffusion{Graph::one, Graph::zero};
    std::vector<PointValue> point_values;
    std::vector<std::optional<NodeId>> guess, exact;  ///< Per function.
    ProblemNotes notes;
    bool can_check_exact = true;
    std::vector<std::size_t> blamed_equations;           ///< For each function of an eigenproblem, the file's equation.
    std::function<std::string(double, int)> place_name;  ///< Empty if the variable is the user's.

    /// Sets first_states from the orders.
    void count_states();
    /// The unknowns, the states and the variable.
    std::vector<NodeId> leaves();

    /// The number of a state or an unknown among the quantities.
    [[nodiscard]] std::optional<std::size_t> quantity_of(const Node& leaf) const {
        if (leaf.op == Op::unknown) return first_states.back() + leaf.operands[0];
        if (leaf.op != Op::state) return std::nullopt;
        return first_states[leaf.operands[0]] + leaf.operands[1];
    }
};

/// A problem that came from a file.
class Noted {
public:
    virtual ~Noted() = default;
    [[nodiscard]] virtual const ProblemNotes& notes() const = 0;
};

// These steps, and those of posed/draft.hpp, lead from a Source to a Model. Each throws InputError.

void read_diffusion(Model& model);
/// Rewrites f and g in the one power of the eigenvalue that they hold.
void read_eigenvalue(const Source& source, Model& model);
void read_guess(const Source& source, Translator& translator, Model& model);
/// [exact] and [reference]. `functions` is the number of the user's, without the algebraic ones.
void read_known_answers(const Source& source, Translator& translator, Model& model, std::size_t functions);
/// Adds the source terms for a manufactured solution, which becomes the exact one and the guess.
void manufacture(const Source& source, Translator& translator, Model& model);

/// The equations and conditions with the given functions and unknowns put in, as nodes in the variable alone.
struct Substituted {
    std::vector<NodeId> residuals, defects, conditions;  ///< A defect is u^(m) - f.
};
Substituted substitute_solution(Model& model, std::span<const NodeId> functions, std::span<const double> unknowns);

/// Says which equation or condition a complete [exact] fails by more than rounding explains.
std::optional<std::string> check_exact(Model model);

std::unique_ptr<Problem> compile(Model model);
/// The same, but throws InputError unless the equations and conditions have the form of an eigenproblem.
std::unique_ptr<Problem> compile_eigenproblem(const Source& source, Model model);

}  // namespace bvplab
