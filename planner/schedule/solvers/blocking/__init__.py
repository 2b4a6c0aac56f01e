"""The shortest makespan where a lot has nowhere to wait but on its machine."""
