features: [glfw, opengl3]
headers: imgui.h imgui_impl_glfw.h imgui_impl_opengl3.h
code: "auto* volatile start = ImGui_ImplGlfw_InitForOpenGL; auto* volatile draw = ImGui_ImplOpenGL3_RenderDrawData;"
check: "ImGui::CreateContext() && start && draw"
