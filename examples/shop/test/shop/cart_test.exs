defmodule Shop.CartTest do
  use ExUnit.Case, async: true

  alias Shop.{Cart, Product}

  doctest Cart
  doctest Product

  describe "total/1" do
    test "counts each product as often as it was added" do
      tea = Product.get("TEA-042")
      assert %{} |> Cart.add(tea) |> Cart.add(tea, 2) |> Cart.total() == 2_550
    end
  end
end
