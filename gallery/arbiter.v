// Two clients share a bus. Who is granted it is left to the controller.
module arbiter #(parameter PATIENCE=1)(input clk, input [1:0] request, input [1:0] controllable_grant);
  wire [1:0] grant = controllable_grant;
  reg [1:0] waited0 = 0, waited1 = 0;
  wire [1:0] wants = request | {waited1 != 0, waited0 != 0};
  always @(posedge clk) begin
    waited0 <= wants[0] && !grant[0] ? waited0 + 1 : 0;
    waited1 <= wants[1] && !grant[1] ? waited1 + 1 : 0;
  end
  always @* begin
    assert(grant != 3);
    assert((grant & ~wants) == 0);
    assert(waited0 <= PATIENCE && waited1 <= PATIENCE);
  end
endmodule
