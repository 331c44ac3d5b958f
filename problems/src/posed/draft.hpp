#pragma once

#include "file/model.hpp"

/// From a file's expressions to a Model in standard form. docs/architecture.md lists the steps. Each throws InputError.
namespace bvplab {

/// A problem on its way. Until put_in_standard_form(), its model holds the user's functions, then the algebraic ones
/// with the order 0, then the added ones; and its f may hold point sources.
struct Draft {
    /// With its terms still in it. It is the user's, or belongs to an added function or unknown.
    struct Condition {
        NodeId node;
        const FileEntry* entry;
    };

    const Source* source;
    Translator* translator;
    Model* model;
    std::size_t differential_functions = 0;
    std::vector<const FileEntry*> equations{};  ///< Of each residual.
    std::vector<Condition> conditions{}, added_conditions{};
    std::vector<NodeId> finite{}, jumps{};  ///< The terms of which the conditions say so.
    std::vector<NodeId> outputs{};
    std::vector<std::size_t> implicit{};  ///< The functions whose highest derivative is found as a root.

    [[nodiscard]] Graph& graph() const { return model->graph; }
    [[nodiscard]] Terms& terms() const { return translator->terms(); }
    [[nodiscard]] std::size_t own_functions() const { return differential_functions + source->algebraic.size(); }
    [[nodiscard]] bool is_algebraic(std::size_t function) const {
        return function >= differential_functions && function < own_functions();
    }

    /// The value of an expression in the unknowns at their starting values.
    [[nodiscard]] double at_start(NodeId node) const;
    /// The value of an expression at `x`, with the unknowns at their starts and the states at values of no particular
    /// kind.
    [[nodiscard]] double generic_value(NodeId node, double x) const;
    /// An expression along the guess, with the unknowns at their starts. Nothing if it holds a function without one.
    [[nodiscard]] std::optional<NodeId> along_guess(NodeId node) const;
    /// A new unknown. An eigenproblem has no place for one, and gets a function that is constant.
    NodeId add_constant(const std::string& name, double start, const FileEntry& entry) const;
};

/// Translates the equations, the conditions and the outputs.
void translate_all(Draft& draft);
/// Replaces the integrals and the values at points in the equations by unknowns, and gives each integral a function.
void add_auxiliaries(Draft& draft);
/// Finds the orders of the functions, and solves the equations for the highest derivatives.
void solve_equations(Draft& draft);
/// The part of that for equations of which some are not linear in those.
std::vector<NodeId> solve_implicit_equations(Draft& draft);

}  // namespace bvplab
