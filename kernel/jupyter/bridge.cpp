/* This uses the server of xeus and not its xkernel, whose dispatch in version 2 aborts queued
 * requests without a busy and idle pair, ignores interrupt messages and numbers every line of the
 * history 1. */
#include "jupyter/bridge.h"

#include "console/complain.h"

#include <xeus/xguid.hpp>

/* Since xeus 3, ZeroMQ is in a library of its own. */
#if XEUS_VERSION_MAJOR >= 3
#include <xeus-zmq/xserver_zmq_split.hpp>
#include <xeus-zmq/xzmq_context.hpp>
static constexpr auto make_context = xeus::make_zmq_context;
#else
#include <xeus/xserver_shell_main.hpp>
static constexpr auto make_context = xeus::make_context<zmq::context_t>;
#endif

#include <chrono>
#include <cstdlib>
#include <thread>

/* xeus-zmq greets each subscriber with a message whose parent is null, where the protocol has {},
 * and jupyter console dies of it. No hook sees that message, so this takes the place of the shared
 * library's own accessor. */
#if XEUS_VERSION_MAJOR == 5
const nl::json &xeus::xmessage_base::parent_header() const {
    static const nl::json none = nl::json::object();
    return m_parent_header.is_null() ? none : m_parent_header;
}
#endif

static thread_local bool stop_asked = false;

struct bridge {
    std::unique_ptr<xeus::xcontext> context = make_context();
    std::unique_ptr<xeus::xserver> server;
    std::string session = xeus::new_xguid().c_str();
};

namespace {

using owned_json = std::unique_ptr<cJSON, decltype(&cJSON_Delete)>;

/* No exception may cross into C, or out of a thread of xeus. */
template <class Work> bool attempt(const char *task, const Work &work) noexcept {
    try {
        work();
        return true;
    } catch (const std::exception &problem) {
        return complain("cannot %s: %s", task, problem.what());
    } catch (...) {
        return complain("cannot %s", task);
    }
}

/* A C string would end at U+0000 and silently lose the rest, so it becomes U+2400, its symbol. */
cJSON *to_c(const nl::json &json) {
    std::string text = json.dump();
    for (size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 2))
        if (text.compare(at, 6, "\\u0000") == 0)
            text.replace(at, 6, "\\u2400");
    return cJSON_Parse(text.c_str());
}

/* Node by node, because printing and parsing would reject invalid UTF-8 and copy each image twice.
 */
nl::json from_c(const cJSON *item) {
    if (cJSON_IsString(item))
        return item->valuestring;
    if (cJSON_IsBool(item))
        return cJSON_IsTrue(item) != 0;
    if (cJSON_IsNumber(item))
        return item->valuedouble == item->valueint ? nl::json(item->valueint)
                                                   : nl::json(item->valuedouble);
    if (!cJSON_IsArray(item) && !cJSON_IsObject(item))
        return nullptr;
    nl::json json = cJSON_IsArray(item) ? nl::json::array() : nl::json::object();
    for (const cJSON *child = item->child; child; child = child->next) {
        if (json.is_array())
            json.push_back(from_c(child));
        else
            json[child->string] = from_c(child);
    }
    return json;
}

struct received : request {
    xeus::xmessage message;
    std::string name;

    received(xeus::xmessage from, bool by_control)
        : request(), message(std::move(from)), name(message.header().value("msg_type", "")) {
        type = name.c_str();
        content = to_c(message.content());
        control = by_control;
    }
};

const received &whole(const request *r) {
    return *static_cast<const received *>(r);
}

xeus::xmessage_base_data compose(const bridge *b, const std::string &type, const nl::json &parent,
                                 nl::json content, nl::json metadata = nl::json::object()) {
    return {xeus::make_header(type, "metapop", b->session),
            parent,
            std::move(metadata),
            std::move(content),
            {}};
}

} // namespace

void request_free(request *r) {
    cJSON_Delete(r->content);
    delete static_cast<received *>(r);
}

bridge *bridge_open(const char *connection_file, bridge_hook hook, void *data) {
    xeus::xconfiguration ports;
    if (!attempt("use the connection file",
                 [&] { ports = xeus::load_configuration(connection_file); }))
        return nullptr;
    bridge *opened = nullptr;
    attempt("listen on the ports of the connection file", [&] {
        auto b = std::make_unique<bridge>();
        /* Unlike the default server, this one hears control messages while a cell runs. */
        b->server =
            xeus::make_xserver_shell_main(*b->context, ports, nl::json::error_handler_t::replace);
        auto listener = [=](bool control) {
            return [=](xeus::xmessage message) {
                attempt("read a request",
                        [&] { hook(data, new received(std::move(message), control)); });
                /* xeus closes its publisher next, which would drop the final idle status. */
                if (stop_asked)
                    std::this_thread::sleep_for(std::chrono::milliseconds(200));
            };
        };
        b->server->register_shell_listener(listener(false));
        b->server->register_control_listener(listener(true));
        opened = b.release();
    });
    return opened;
}

void bridge_serve(bridge *b) {
    bool ok = attempt("go on serving", [&] {
        nl::json starting = {{"execution_state", "starting"}};
        b->server->start({"status", compose(b, "status", nl::json::object(), starting)});
    });
    std::exit(ok ? EXIT_SUCCESS : EXIT_FAILURE);
}

void bridge_stop(bridge *b) {
    stop_asked = true;
    attempt("stop", [&] { b->server->stop(); });
}

void bridge_reply(bridge *b, const request *r, cJSON *content) {
    owned_json owner(content, cJSON_Delete);
    attempt("reply", [&] {
        const received &asked = whole(r);
        std::string type = asked.name.substr(0, asked.name.rfind("_request")) + "_reply";
        xeus::xmessage reply(asked.message.identities(),
                             compose(b, type, asked.message.header(), from_c(content)));
        if (r->control)
            b->server->send_control(std::move(reply));
        else
            b->server->send_shell(std::move(reply));
    });
}

void bridge_publish(bridge *b, const request *cause, const char *type, cJSON *content,
                    cJSON *metadata) {
    owned_json owner(content, cJSON_Delete), metadata_owner(metadata, cJSON_Delete);
    attempt("publish", [&] {
        nl::json none = nl::json::object();
        b->server->publish({type, compose(b, type, cause ? whole(cause).message.header() : none,
                                          from_c(content), metadata ? from_c(metadata) : none)},
                           cause && cause->control ? xeus::channel::CONTROL : xeus::channel::SHELL);
    });
}

request *bridge_take_queued(bridge *b) {
    request *first = nullptr, **end = &first;
    attempt("read the queued requests", [&] {
        auto keep = [&](xeus::xmessage message) {
            *end = new received(std::move(message), false);
            end = &(*end)->next;
        };
        b->server->abort_queue(keep, 0);
    });
    return first;
}
