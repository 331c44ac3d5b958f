#include "binding.hpp"
#include "cli/plugins.hpp"
#include "commands/commands.hpp"

namespace python {
namespace {

std::vector<bvplab::Plugin> read_script(const std::string& file) {
    const nb::gil_scoped_acquire lock;
    const nb::object found = nb::module_::import_("bvplab._adapters").attr("descriptions_or_fault")(file);
    if (nb::isinstance<nb::str>(found)) throw bvplab::InputError(nb::cast<std::string>(found));
    std::vector<bvplab::Plugin> plugins;
    for (const nb::handle description : found) plugins.push_back(plugin_from(description));
    return plugins;
}

}  // namespace
}  // namespace python

// NOLINTNEXTLINE: nanobind's macro
NB_MODULE(_core, module) {
    // A result that a method's own module holds is still alive at exit, and that is no fault.
    nanobind::set_leak_warnings(false);
    harness::read_scripts_with(python::read_script);
    // It keeps the interpreter's lock, so that a worker, which is a fork, is born with it.
    module.def("run_program", [](const std::vector<nanobind::bytes>& arguments) {
        harness::Words words;
        for (const nanobind::bytes& word : arguments) words.emplace_back(word.c_str(), word.size());
        return harness::run_program(words);
    });
    module.attr("__version__") = BVPLAB_VERSION;
    python::bind_inquiries(module);
    python::bind_spline(module);
    python::bind_views(module);
}
