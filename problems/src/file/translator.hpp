#pragma once

#include "file/terms.hpp"
#include "graph/derivatives.hpp"

#include <unordered_map>

namespace bvplab {

/// Looks up the names of a file's expressions and adds them to a graph. Mistakes are thrown as InputError.
class Translator {
public:
    Translator(const Source& source, const std::vector<std::string>& functions, Graph& graph);

    /// Its points, and their values at the start. Needed before any integral, or derivative of what may jump.
    void set_interval(std::vector<NodeId> points, std::vector<double> starts);
    [[nodiscard]] const std::vector<NodeId>& interval() const { return interval_nodes_; }
    /// Adds a name, unless the file defines it.
    void declare(const std::string& name, NodeId node);
    /// Adds a name, or gives it another meaning.
    void define(const std::string& name, NodeId node) { names_[name] = {nullptr, node}; }

    NodeId expression(const FileEntry& entry) { return part(entry, entry.syntax); }
    NodeId part(const FileEntry& entry, const Syntax& syntax);
    /// Only here does a bracket that is differentiated become a function. Elsewhere its jumps are passed over.
    NodeId equation(const FileEntry& entry);
    /// One side of a condition.
    NodeId condition(const FileEntry& entry, const Syntax& syntax);
    /// The value of an expression that must be a finite constant.
    double number(const FileEntry& entry, const Syntax& syntax);
    /// A constant that may be infinite, or an expression in the unknowns.
    NodeId point(const FileEntry& entry, const Syntax& syntax);
    /// The value of a parameter or a definition.
    NodeId named(const std::string& name);

    [[nodiscard]] Terms& terms() { return terms_; }
    /// What Op::table takes for one of the file's tables.
    [[nodiscard]] NodeId table_number(std::size_t table) const { return tables_[table]; }
    /// The highest derivative of a function that is written with its name, whatever its coefficient.
    [[nodiscard]] std::size_t written_order(std::size_t function) const { return written_orders_[function]; }
    /// The name of a leaf: the variable, an unknown, or a function with its primes.
    [[nodiscard]] std::string leaf_name(NodeId leaf) const;

private:
    struct Name {
        const FileEntry* entry = nullptr;
        std::optional<NodeId> node{};
        bool is_pending = false;
    };

    void resolve(Name& wanted);
    NodeId translate_in(const FileEntry& entry, const Syntax& syntax, bool is_condition);
    NodeId translate(const Syntax& syntax);
    NodeId look_up(const Syntax& name);
    NodeId sum(const Syntax& syntax);
    NodeId product(const Syntax& syntax);
    NodeId call(const Syntax& syntax);
    NodeId comparison(const Syntax& syntax);

    // In translator_terms.cpp.
    NodeId derivative(const Syntax& syntax);
    NodeId derivative_once(NodeId node, const std::string& name);
    void on_jump(NodeId node);
    NodeId value_at_point(const Syntax& syntax);
    NodeId integral(const Syntax& syntax);
    NodeId table(const Syntax& syntax);
    NodeId along_interval(const Syntax& syntax);
    NodeId point_of(const Syntax& written);
    NodeId add_term(const Syntax& syntax, Term term);

    const Source* source_;
    Graph* graph_;
    Terms terms_;
    TotalDerivative differentiate_;
    std::unordered_map<std::string, Name> names_;
    std::vector<std::size_t> written_orders_;
    std::vector<NodeId> interval_nodes_, tables_;
    std::vector<double> interval_;
    const FileEntry* entry_ = nullptr;  ///< That which is being translated.
    NodeId differentiated_ = Graph::zero;
    bool in_condition_ = false;  ///< A function needs a point here.
    bool keeps_brackets_ = false;
};

}  // namespace bvplab
