#pragma once

#include "file/source.hpp"

#include <map>
#include <tuple>

namespace bvplab {

/// A constant, perhaps infinite, or an expression in the unknowns.
struct Point {
    NodeId at = Graph::zero;
    int side = 0;  ///< -1 for c-, and 1 for c+.
};

/// What a leaf of Op::term stands for.
struct Term {
    enum class Kind { value, integral, maximum, minimum, dirac };

    Kind kind;
    NodeId expression;  ///< Of a dirac, its argument.
    Point point{};      ///< Of a value, or the lower limit.
    Point upper{};
    const FileEntry* entry = nullptr;
    Place place{};
    std::string text{};

    [[nodiscard]] InputError error(const std::string& cause) const { return entry->error(place, cause); }
};

/// A function that the standard form has beside the user's.
struct AddedFunction {
    NodeId residual;
    const FileEntry* entry;
    std::optional<NodeId> bracket{};  ///< The expression that it is, if it stands for one that is differentiated.
    std::optional<Point> zero_at{};   ///< Of an integral.
};

/// The parts of expressions that a standard problem has no place for, until they are rewritten.
class Terms {
public:
    Terms(Graph& graph, std::vector<std::string> functions) : graph_(&graph), names_(std::move(functions)) {}

    /// Equal terms share a leaf.
    NodeId add(Term term);
    [[nodiscard]] const Term& operator[](NodeId leaf) const { return terms_[(*graph_)[leaf].operands[0]]; }
    /// The leaves in `roots`, and with `is_deep` those in the terms too. Inner ones come first.
    [[nodiscard]] std::vector<NodeId> leaves_in(std::span<const NodeId> roots, bool is_deep) const;

    // Each of these returns the value of a new function, or of the one that was added for the same.

    /// The integral of `integrand` from a point to the variable.
    NodeId running_integral(NodeId integrand, Point from, const std::string& name, const FileEntry& entry);
    /// One that equals `bracket`.
    NodeId function_for(NodeId bracket, const std::string& name, const FileEntry& entry);
    NodeId constant_function(const std::string& name, const FileEntry& entry);

    /// Of all functions. The added ones come last.
    [[nodiscard]] const std::vector<std::string>& function_names() const { return names_; }
    [[nodiscard]] const std::vector<AddedFunction>& added() const { return added_; }

private:
    NodeId next_function(const std::string& name, std::size_t derivative);

    Graph* graph_;
    std::vector<Term> terms_;
    std::map<std::tuple<Term::Kind, NodeId, NodeId, int, NodeId>, NodeId> leaves_;
    std::map<std::pair<NodeId, std::optional<NodeId>>, NodeId> functions_;
    std::vector<std::string> names_;
    std::vector<AddedFunction> added_;
};

}  // namespace bvplab
