#pragma once

#include "file/source.hpp"
#include "graph/derivatives.hpp"

#include <unordered_map>

namespace bvplab {

/// Looks up the names of a file's expressions and adds them to a graph. Mistakes are thrown as InputError.
class Translator {
public:
    /// Gives the value of an expression at a point.
    using PointRule = std::function<NodeId(NodeId expression, double x, const Syntax& written)>;

    Translator(const Source& source, const std::vector<std::string>& functions, Graph& graph);

    /// Needed before anything that may jump is differentiated.
    void set_interval(double left, double right) { interval_ = {left, right}; }
    /// Adds a name, unless the file defines it.
    void declare(const std::string& name, NodeId node);
    /// Adds a name, or gives it another meaning.
    void define(const std::string& name, NodeId node) { names_[name] = {nullptr, node}; }

    NodeId expression(const Entry& entry) { return part(entry, entry.syntax, {}); }
    NodeId part(const Entry& entry, const Syntax& syntax, const PointRule& at_point);
    /// The value of an expression that must be a finite constant.
    double number(const Entry& entry, const Syntax& syntax);
    /// The value of a parameter or a definition.
    NodeId named(const std::string& name);

    /// The highest derivative of a function that is written with its name, whatever its coefficient.
    [[nodiscard]] std::size_t written_order(std::size_t function) const { return written_orders_[function]; }
    /// The name of a leaf: the variable, an unknown, or a function with its primes.
    [[nodiscard]] std::string leaf_name(NodeId leaf) const;

private:
    struct Name {
        const Entry* entry = nullptr;
        std::optional<NodeId> node{};
        bool is_pending = false;
    };

    void resolve(Name& wanted);
    NodeId translate(const Syntax& syntax, const PointRule& at_point);
    NodeId look_up(const Syntax& name);

    NodeId sum(const Syntax& syntax, const PointRule& at_point);
    NodeId product(const Syntax& syntax, const PointRule& at_point);
    NodeId derivative(const Syntax& syntax, const PointRule& at_point);
    NodeId call(const Syntax& syntax, const PointRule& at_point);
    NodeId comparison(const Syntax& syntax, const PointRule& at_point);
    NodeId value_at_point(const Syntax& syntax, const PointRule& at_point);

    const Source* source_;
    std::vector<std::string> functions_;
    Graph* graph_;
    TotalDerivative differentiate_;
    std::unordered_map<std::string, Name> names_;
    std::vector<std::size_t> written_orders_;
    std::optional<std::pair<double, double>> interval_;
};

}  // namespace bvplab
