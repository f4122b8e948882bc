export * from "../../../helpers/requests";
